#include "options/writing.hpp"

#include <coffret/text.hpp>

#include "options/dictionaries.hpp"
#include "options/memory.hpp"
#include "options/passphrase.hpp"
#include "options/path_choice.hpp"
#include "os/environment.hpp"
#include "program/standard_input.hpp"

#include <fmt/core.h>

#include <charconv>

namespace coffret::cli {
namespace {

/// Without SOURCE_DATE_EPOCH no time of a checkout can be trusted to recur, so all are clamped to 1970.
Timestamp source_date() {
  const std::string text = os::environment_variable("SOURCE_DATE_EPOCH");
  if (text.empty()) {
    return {};
  }

  Timestamp date;
  const char* const end = text.data() + text.size();
  if (const auto [stop, failure] = std::from_chars(text.data(), end, date.seconds);
      failure != std::errc{} || stop != end) {
    throw UsageError{fmt::format("SOURCE_DATE_EPOCH must be a number of seconds, not \"{}\"", printable(text))};
  }
  return date;
}

std::uint64_t block_bytes(const Arguments& arguments) {
  const std::optional<std::uint64_t> given = arguments.size_bytes("block-size");
  if (given == WriterOptions::block_bytes_by_level) {
    throw UsageError{"the block size must be from 1 KiB to 256 MiB, not 0 bytes"};
  }
  return given.value_or(WriterOptions::block_bytes_by_level);
}

}  // namespace

std::vector<Option> coding_options() {
  return {
      codec_option,
      try_option,
      level_option,
      threads_option,
      memory_option,
      {"block-size", '\0', "SIZE", "code data in blocks of SIZE, from 1K to 256M; the default depends on the level"},
      {"no-solid", '\0', "", "give each file blocks of its own"},
      {"no-dedup", '\0', "", "store repeated content each time"},
      {"dictionary", '\0', "FILE|NAME", "code with this dictionary, and store it in the archive"},
  };
}

std::vector<Option> with_writing_options(const std::vector<Option>& own) {
  std::vector<Option> options{
      {"directory", 'C', "DIR", "take each PATH from DIR"},
      files_from_option,
      exclude_option,
      exclude_from_option,
      exclude_vcs_option,
      null_option,
      {"one-file-system", '\0', "", "do not go into other file systems than that of each PATH"},
      {"dereference", '\0', "", "store what symlinks lead to"},
      {"reproducible", '\0', "", "store every owner as 0, and no time later than SOURCE_DATE_EPOCH"},
  };

  const std::vector<Option> coding = coding_options();
  options.insert(options.end(), coding.begin(), coding.end());
  options.push_back({"train", '\0', "", "the same with one that is learnt from the input"});
  options.push_back(passphrase_file_option);
  options.insert(options.end(), own.begin(), own.end());
  options.insert(options.end(), {dry_run_option, verbose_option, quiet_option});
  return options;
}

std::vector<std::filesystem::path> input_paths(const Arguments& arguments) {
  check_null_option(arguments);
  const std::vector<std::string> names = chosen_paths(arguments);
  std::vector<std::filesystem::path> paths{names.begin(), names.end()};
  check_standard_input(arguments, count_stored_standard_inputs(paths, arguments));
  return paths;
}

TreeOptions tree_options(const Arguments& arguments) {
  const bool is_reproducible = arguments.has("reproducible");
  return {.directory = arguments.text("directory").value_or(""),
          .exclude = excluded_patterns(arguments),
          .reproducible = is_reproducible,
          .latest_time = is_reproducible ? std::optional{source_date()} : std::nullopt,
          .rehash = arguments.has("rehash"),
          .dereference = arguments.has("dereference"),
          .one_file_system = arguments.has("one-file-system")};
}

WriterOptions writer_options(const Arguments& arguments, Observer observer) {
  WriterOptions options{.threads = arguments.threads(),
                        .solid = !arguments.has("no-solid"),
                        .deduplicate = !arguments.has("no-dedup"),
                        .recovery_percent = arguments.percent("recovery"),
                        .replace = arguments.has("force"),
                        .codecs = arguments.codecs(),
                        .observer = std::move(observer)};

  options.codec = arguments.text("codec").value_or(options.codec);
  options.level = arguments.level();
  options.block_bytes = block_bytes(arguments);
  options.tried_codecs = arguments.texts(try_option.name);
  options.memory_bytes = memory_bytes(arguments);

  arguments.allow_one_of({"dictionary", "train"});
  options.dictionary = dictionary_option(arguments, options.codecs);
  return options;
}

}  // namespace coffret::cli

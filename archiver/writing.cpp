#include "writing.hpp"

#include <coffret/text.hpp>

#include "dictionaries.hpp"
#include "passphrase.hpp"
#include "saved_text.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cstdlib>
#include <cstring>

namespace coffret::cli {
namespace {

/// Without SOURCE_DATE_EPOCH no time of a checkout can be trusted to recur, so all are clamped to 1970.
Timestamp source_date() {
  const char* text = std::getenv("SOURCE_DATE_EPOCH");
  if (text == nullptr || *text == '\0') {
    return {};
  }

  Timestamp date;
  const char* const end = text + std::strlen(text);
  if (const auto [stop, failure] = std::from_chars(text, end, date.seconds); failure != std::errc{} || stop != end) {
    throw UsageError{fmt::format("SOURCE_DATE_EPOCH must be a number of seconds, not \"{}\"", printable(text))};
  }
  return date;
}

}  // namespace

std::vector<Option> with_writing_options(const std::vector<Option>& own) {
  std::vector<Option> options{
      {"directory", 'C', "DIR", "take each PATH from DIR"},
      {"exclude", '\0', "GLOB", "leave out what matches GLOB", true},
      {"files-from", '\0', "FILE", "read more paths from FILE, one a line", true},
      {"null", '\0', "", "the paths in that FILE end with a zero byte"},
      {"reproducible", '\0', "", "store every owner as 0, and no time later than SOURCE_DATE_EPOCH"},
      codec_option,
      level_option,
      threads_option,
      {"block-size", '\0', "SIZE", "code data in blocks of SIZE, from 1K to 64M; the default is 4M"},
      {"no-solid", '\0', "", "give each file blocks of its own"},
      {"no-dedup", '\0', "", "store repeated content each time"},
      {"dictionary", '\0', "FILE|NAME", "code with this dictionary, and store it in the archive"},
      {"train", '\0', "", "the same with one that is learnt from the input"},
      passphrase_file_option,
  };
  options.insert(options.end(), own.begin(), own.end());
  return options;
}

std::vector<std::filesystem::path> input_paths(const Arguments& arguments) {
  std::vector<std::string> names = arguments.later_operands();
  if (arguments.has("null") && !arguments.has("files-from")) {
    throw UsageError{"--null goes with --files-from"};
  }

  for (const std::string& list : arguments.texts("files-from")) {
    const std::vector<std::string> listed = read_name_list(list, arguments.has("null"));
    names.insert(names.end(), listed.begin(), listed.end());
  }
  return {names.begin(), names.end()};
}

TreeOptions tree_options(const Arguments& arguments) {
  const bool is_reproducible = arguments.has("reproducible");
  return {.directory = arguments.text("directory").value_or(""),
          .exclude = arguments.texts("exclude"),
          .reproducible = is_reproducible,
          .latest_time = is_reproducible ? std::optional{source_date()} : std::nullopt,
          .rehash = arguments.has("rehash")};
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
  options.block_bytes = arguments.size_bytes("block-size").value_or(options.block_bytes);

  arguments.allow_one_of({"dictionary", "train"});
  options.dictionary = dictionary_option(arguments, options.codecs);
  return options;
}

void store_trees(Writer& writer, const std::vector<std::filesystem::path>& paths, const TreeOptions& options,
                 const Arguments& arguments) {
  if (arguments.has("train")) {
    writer.train(paths, options);
  }
  writer.add_trees(paths, options);
}

}  // namespace coffret::cli

#include <coffret/text.hpp>
#include <coffret/writer.hpp>

#include "arguments.hpp"
#include "commands/commands.hpp"
#include "console.hpp"
#include "dictionaries.hpp"
#include "saved_text.hpp"
#include "signals.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <charconv>
#include <csignal>
#include <cstdlib>
#include <cstring>

namespace coffret::cli {
namespace {

std::vector<std::filesystem::path> input_paths(const Arguments& arguments) {
  std::vector<std::string> names = arguments.later_operands();
  if (names.empty() && !arguments.has("files-from")) {
    throw UsageError{"create needs a PATH to store, or --files-from"};
  }
  if (arguments.has("null") && !arguments.has("files-from")) {
    throw UsageError{"--null goes with --files-from"};
  }

  for (const std::string& list : arguments.texts("files-from")) {
    const std::vector<std::string> listed = read_name_list(list, arguments.has("null"));
    names.insert(names.end(), listed.begin(), listed.end());
  }
  return {names.begin(), names.end()};
}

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

TreeOptions tree_options(const Arguments& arguments) {
  const bool is_reproducible = arguments.has("reproducible");
  return {.directory = arguments.text("directory").value_or(""),
          .exclude = arguments.texts("exclude"),
          .reproducible = is_reproducible,
          .latest_time = is_reproducible ? std::optional{source_date()} : std::nullopt};
}

WriterOptions writer_options(const Arguments& arguments, Observer observer) {
  WriterOptions options{.threads = arguments.threads(),
                        .solid = !arguments.has("no-solid"),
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

void run_create(const Arguments& arguments, Console& console) {
  const std::string& archive = arguments.operands().front();
  const bool is_piped = archive == "-";
  if (is_piped && isatty(STDOUT_FILENO) != 0) {
    throw UsageError{"standard output is a terminal; name an archive, or redirect it"};
  }

  const TreeOptions tree = tree_options(arguments);
  const WriterOptions options =
      writer_options(arguments, console.observer(is_piped ? "standard output" : printable(archive)));
  const std::vector<std::filesystem::path> paths = input_paths(arguments);

  // A reader that has gone away is a failure to report, not a reason to vanish.
  std::signal(SIGPIPE, SIG_IGN);
  defer_interrupts();

  DescriptorSink standard_output{STDOUT_FILENO};
  Writer writer = is_piped ? Writer{standard_output, options} : Writer{archive, options};
  if (arguments.has("train")) {
    writer.train(paths, tree);
  }
  writer.add_trees(paths, tree);
  if (writer.close().entries == 0) {
    console.say("nothing was found to store, so the archive is empty");
  }
}

}  // namespace

Command create_command() {
  return {
      .name = "create",
      .operands = "ARCHIVE PATH...",
      .min_operands = 1,
      .max_operands = any_number,
      .summary = "store files and directories in a new archive",
      .description =
          "Stores each PATH, with all below it and every attribute. ARCHIVE appears only once it is "
          "complete and on disk; \"-\" writes to standard output.",
      .options =
          {
              {"directory", 'C', "DIR", "take each PATH from DIR"},
              codec_option,
              level_option,
              threads_option,
              {"block-size", '\0', "SIZE", "code data in blocks of SIZE, from 1K to 64M; the default is 4M"},
              {"no-solid", '\0', "", "give each file blocks of its own"},
              {"dictionary", '\0', "FILE|NAME", "code with this dictionary, and store it in the archive"},
              {"train", '\0', "", "the same with one that is learnt from the input"},
              {"force", '\0', "", "replace ARCHIVE if it exists"},
              {"exclude", '\0', "GLOB", "leave out what matches GLOB", true},
              {"files-from", '\0', "FILE", "read more paths from FILE, one a line", true},
              {"null", '\0', "", "the paths in that FILE end with a zero byte"},
              {"reproducible", '\0', "", "store every owner as 0, and no time later than SOURCE_DATE_EPOCH"},
          },
      .examples = {"coffret create photos.cft Pictures",
                   "coffret create src.cft -C ~/project . --exclude '*.o' -c rle+huffman",
                   "coffret create - data | ssh host coffret extract - -C /srv"},
      .run = run_create,
  };
}

}  // namespace coffret::cli

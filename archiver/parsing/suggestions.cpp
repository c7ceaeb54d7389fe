#include "parsing/suggestions.hpp"

#include <coffret/entry.hpp>
#include <coffret/text.hpp>

#include "parsing/nearest.hpp"
#include "parsing/tar_spelling.hpp"

#include <algorithm>
#include <array>

namespace coffret::cli {
namespace {

struct Synonym {
  std::string_view word;
  std::string_view command;
};

/// What other archivers call the same job.
constexpr std::array<Synonym, 13> command_synonyms{{
    {"a", "create"},
    {"pack", "create"},
    {"compress", "create"},
    {"append", "add"},
    {"update", "add"},
    {"unpack", "extract"},
    {"decompress", "extract"},
    {"restore", "extract"},
    {"l", "list"},
    {"ls", "list"},
    {"check", "test"},
    {"verify", "test"},
    {"version", "--version"},
}};

std::string suggest_codec(const Arguments& arguments) {
  const CodecRegistry registry = arguments.codecs();

  for (const CodecSpec& step : parse_codec_chain(arguments.text("codec").value_or("auto"))) {
    if (step.name == "auto" || step.name == "stored" || registry.find(step.name)) {
      continue;
    }
    if (step.name.ends_with('f') && is_tar_spelling({"c" + step.name})) {
      return "\n  after a command, -c means --codec; tar's letters go in place of the command";
    }

    Nearest nearest{step.name};
    nearest.consider("auto");
    nearest.consider("stored");
    for (const Codec& codec : registry.inventory().codecs) {
      nearest.consider(codec.name());
    }
    return did_you_mean(nearest.best());
  }
  return "";
}

/// As in "coffret extract a.cft out/".
bool is_meant_as_destination(const std::string& path, const Arguments& arguments) {
  std::error_code ignored;
  return arguments.command_name() == "extract" && !arguments.has("directory") && !arguments.has("stdout") &&
         path == arguments.operands().back() && (path.ends_with('/') || std::filesystem::is_directory(path, ignored));
}

/// Of the words on the command line, those that the message names.
std::string suggest_file(std::string_view message, const Arguments& arguments) {
  const std::vector<std::string>& operands = arguments.operands();
  const std::string directory = arguments.text("directory").value_or("");

  std::vector<std::string> words = arguments.option_values();
  const std::size_t first_in_directory = words.size() + 1;
  words.insert(words.end(), operands.begin(), operands.end());

  // The cause is what the message names last; the archive comes first, and may not exist yet.
  std::size_t cause = words.size();
  std::size_t cause_end = 0;
  for (std::size_t position = 0; position < words.size(); ++position) {
    const std::string subject = printable(words[position]) + ": ";
    const std::size_t start = message.rfind(subject);
    if (start != std::string_view::npos && (start == 0 || message[start - 1] == ' ') &&
        start + subject.size() > cause_end) {
      cause = position;
      cause_end = start + subject.size();
    }
  }

  const bool is_direct_cause = message.substr(cause_end).starts_with("cannot ");
  return cause < words.size() && is_direct_cause
             ? did_you_mean(nearest_on_disk(cause >= first_in_directory ? directory : "", words[cause]))
             : "";
}

}  // namespace

std::string suggest_command(const std::string& typed, const std::vector<Command>& commands) {
  for (const Synonym& synonym : command_synonyms) {
    if (synonym.word == typed) {
      return did_you_mean(synonym.command);
    }
  }

  const std::string_view word = std::string_view{typed}.substr(std::min(typed.find_first_not_of('-'), typed.size()));
  Nearest nearest{word};
  nearest.consider("help");
  for (const Command& command : commands) {
    if (command.name.ends_with(" " + typed)) {
      return did_you_mean(command.name);
    }
    nearest.consider(command.name);
    nearest.consider(command.name.substr(0, command.name.find(' ')));
  }
  return did_you_mean(nearest.best());
}

std::string suggest_option(const std::string& typed, std::string_view command, const std::vector<Option>& options) {
  const std::size_t dashes = std::min(typed.find_first_not_of('-'), typed.size());
  Nearest nearest{typed.substr(dashes)};
  for (const Option& option : options) {
    nearest.consider(option.name);
  }

  const bool is_bundle = dashes == 1 && typed.size() > 2 && nearest.best().empty();
  if (std::string advice = advice_on_tar_option(is_bundle ? typed.substr(0, 2) : typed, command, options);
      !advice.empty()) {
    return advice;
  }
  return nearest.best().empty() ? "" : did_you_mean("--" + nearest.best());
}

std::string suggest_for_error(const Error& error, const std::string& path, const Arguments& arguments) {
  try {
    if (error.code() == ErrorCode::missing_codec) {
      return suggest_codec(arguments);
    }
    if (error.code() == ErrorCode::not_found && is_meant_as_destination(path, arguments)) {
      return "\n  to extract into a directory, put -C before it";
    }
    if (error.code() != ErrorCode::system || error.remedy().action != Remedy::check_path) {
      return "";
    }
    return path.empty() ? suggest_file(error.what(), arguments)
                        : did_you_mean(nearest_on_disk(arguments.text("directory").value_or(""), path));
  } catch (const Error&) {
    // The error that is being reported matters more.
    return "";
  }
}

std::string suggest_entry(const std::string& typed, const Reader& reader) {
  Nearest nearest{stored_name(typed)};
  try {
    for (const Entry& entry : reader.entries()) {
      nearest.consider(entry.path);
    }
  } catch (const Error&) {
    return "";
  }
  return nearest.best() == typed ? "" : did_you_mean(nearest.best());
}

std::string suggest_entry(const std::string& typed, const std::string& archive, SelfWiping<ReaderOptions> options) {
  if (std::error_code ignored; archive == "-" || !std::filesystem::is_regular_file(archive, ignored)) {
    return "";
  }

  options.observer = {.on_problem = [](const Problem&) {}, .cancel = options.observer.cancel};
  try {
    return suggest_entry(typed, Reader{archive, options});
  } catch (const Error&) {
    return "";
  }
}

}  // namespace coffret::cli

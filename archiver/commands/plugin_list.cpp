#include <coffret/text.hpp>

#include "commands/commands.hpp"
#include "console/console.hpp"
#include "console/json_line.hpp"
#include "parsing/arguments.hpp"

#include <fmt/core.h>

namespace coffret::cli {
namespace {

std::string as_text(const Codec& codec) {
  std::string text = fmt::format("{}: {}\n  id {:016x}, revision {}, {} dictionaries\n  from {}\n", codec.name(),
                                 printable(codec.summary()), codec.id(), codec.revision(),
                                 codec.supports_dictionaries() ? "with" : "no", printable(codec.origin()));
  if (!codec.kind().empty()) {
    text += fmt::format("  {} for {}\n", codec.is_filter() ? "a filter" : "made", codec.kind());
  }

  for (const CodecOption& option : codec.options()) {
    text += fmt::format("  {}={}  ({})\n      {}\n", option.name, printable(option.default_value),
                        printable(option.allowed_values), printable(option.summary));
  }
  return text + '\n';
}

std::string as_json(const Codec& codec) {
  std::vector<JsonLine> options;
  for (const CodecOption& option : codec.options()) {
    options.emplace_back()
        .text("name", option.name)
        .text("summary", option.summary)
        .text("allowed_values", option.allowed_values)
        .text("default", option.default_value);
  }

  JsonLine json;
  json.text("name", codec.name())
      .text("id", fmt::format("{:016x}", codec.id()))
      .number("revision", codec.revision())
      .text("summary", codec.summary())
      .text("origin", codec.origin())
      .boolean("supports_dictionaries", codec.supports_dictionaries());
  if (!codec.kind().empty()) {
    json.text("kind", codec.kind()).boolean("is_filter", codec.is_filter());
  }
  return json.objects("options", options).line();
}

void run_plugin_list(const Arguments& arguments, Console& console) {
  const bool is_json = arguments.has("json");
  const CodecRegistry registry = arguments.codecs();
  const PluginInventory inventory = registry.inventory();

  for (const Codec& codec : inventory.codecs) {
    console.print(is_json ? as_json(codec) : as_text(codec));
  }
  for (const RejectedPlugin& library : inventory.rejected) {
    console.print(is_json ? JsonLine{}.text("origin", library.path.string()).text("rejected", library.reason).line()
                          : fmt::format("Rejected: {}\n  {}\n\n", printable(library.path.string()), library.reason));
  }

  if (!is_json) {
    console.print(fmt::format("CPU level: {}\nSearched:\n", name_of(cpu_level())));
    for (const std::filesystem::path& directory : registry.search_path()) {
      console.print(fmt::format("  {}\n", printable(directory.string())));
    }
  }
}

}  // namespace

Command plugin_list_command() {
  return {
      .name = "plugin list",
      .summary = "show the installed codecs",
      .description =
          "Shows each codec with its library, its kind of content and its options, and why any library on the search "
          "path was "
          "rejected.",
      .options = {json_option},
      .examples = {"coffret plugin list --plugin-dir ~/my-codecs"},
      .run = run_plugin_list,
  };
}

}  // namespace coffret::cli

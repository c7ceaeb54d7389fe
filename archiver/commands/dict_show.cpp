#include <coffret/text.hpp>

#include "commands/commands.hpp"
#include "console/console.hpp"
#include "console/quantities.hpp"
#include "files/dictionary_file.hpp"
#include "files/guarded_output.hpp"
#include "options/dictionaries.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::cli {
namespace {

/// A text form is whatever bytes its codec likes, so one that is not plain text is escaped for people.
std::string shown_text_form(std::string_view text) {
  std::string shown;
  bool is_plain = true;

  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    const std::string escaped = printable(line);
    const bool has_only_backslashes = escaped.size() == line.size() + std::count(line.begin(), line.end(), '\\');

    is_plain = is_plain && has_only_backslashes;
    shown += fmt::format("{}\n", has_only_backslashes ? line : escaped);
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  return is_plain ? "Text form:\n" + shown : "Text form, escaped (--text gives the bytes):\n" + shown;
}

void run_dict_show(const Arguments& arguments, Console& console) {
  const Dictionary dictionary = open_dictionary(arguments.operands()[0], arguments.codecs());
  if (arguments.has("text")) {
    GuardedOutput output;
    output.write(view_as_bytes(dictionary.text()));
    output.finish();
    return;
  }

  console.print(fmt::format("A dictionary for {}, of {}.\n\n{}", dictionary.codec().name(),
                            format_size(dictionary.serialize().size()), shown_text_form(dictionary.text())));
  if (const std::string table = dictionary.table(); !table.empty()) {
    console.print("\n" + table);
  }
}

}  // namespace

Command dict_show_command() {
  return {
      .name = "dict show",
      .operands = "FILE|NAME",
      .min_operands = 1,
      .max_operands = 1,
      .summary = "look inside a dictionary",
      .description =
          "Prints a dictionary's text form and a table of what it holds. NAME is one that ships with a "
          "plugin, such as french.",
      .options = {{"text", '\0', "", "print only the text form, exactly, as \"dict import\" reads it"}},
      .examples = {"coffret dict show french", "coffret dict show --text records.dict > records.txt"},
      .run = run_dict_show,
  };
}

}  // namespace coffret::cli

// What a command declares about itself. Parsing and help both come from these tables.
#pragma once

#include <cstddef>
#include <limits>
#include <string_view>
#include <vector>

namespace coffret::cli {

class Arguments;
class Console;

struct Option {
  std::string_view name;
  char letter = '\0';
  std::string_view value_name;  ///< empty for a flag
  std::string_view help;
  bool repeats = false;
};

inline constexpr std::size_t any_number = std::numeric_limits<std::size_t>::max();

struct Command {
  std::string_view name;  ///< one word, or two
  std::string_view operands;
  std::size_t min_operands = 0;
  std::size_t max_operands = 0;
  bool reads_first_operand = false;  ///< which is standard input if it is "-"
  std::string_view summary;
  std::string_view description;
  std::vector<Option> options;  ///< besides `common_options`
  std::vector<std::string_view> examples;

  /// Reports to the console what does not end the command, and throws what does.
  void (*run)(const Arguments&, Console&) = nullptr;
};

inline constexpr Option codec_option{"codec", 'c', "SPEC",
                                     "auto (the default), stored, or name[:key=value,...], joined by + for a chain"};
inline constexpr Option try_option{"try", '\0', "SPEC", "let this codec or chain compete in auto", true};
inline constexpr Option level_option{"level", '\0', "N", "from 1 (fastest) to 9 (smallest); the default is 3"};
inline constexpr Option threads_option{"threads", 'j', "N", "work on N threads (default: one a core)"};
inline constexpr Option dry_run_option{"dry-run", 'n', "", "print what would be done, and write nothing"};
inline constexpr Option verbose_option{"verbose", 'v', "", "print the path of each entry"};
inline constexpr Option quiet_option{"quiet", 'q', "", "show no progress and no notes, only what goes wrong"};
inline constexpr Option replace_output_option{"force", '\0', "", "replace OUTPUT if it exists"};
inline constexpr Option json_option{"json", '\0', "", "print JSON, one object a line"};

inline const std::vector<Option> common_options{
    {"plugin-dir", '\0', "DIR", "look for codec plugins in DIR first", true},
    {"help", 'h', "", "show this help"},
};

/// The command's own, and then the common ones.
inline std::vector<Option> all_options(const Command& command) {
  std::vector<Option> options = command.options;
  options.insert(options.end(), common_options.begin(), common_options.end());
  return options;
}

}  // namespace coffret::cli

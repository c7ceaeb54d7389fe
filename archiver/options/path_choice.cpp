#include "options/path_choice.hpp"

#include "files/path_lists.hpp"

#include <array>
#include <map>

namespace coffret::cli {
namespace {

constexpr auto version_control_names = std::to_array<std::string_view>({
    ".git", ".gitattributes", ".gitignore", ".gitmodules", ".hg",    ".hgignore", ".hgtags",
    ".svn", ".bzr",           ".bzrignore", ".bzrtags",    ".jj",    "CVS",       ".cvsignore",
    "RCS",  "SCCS",           "_darcs",     ".arch-ids",   "{arch}",
});

}  // namespace

bool has_path_lists(const Arguments& arguments) {
  return arguments.has("files-from") || arguments.has("exclude-from");
}

void check_null_option(const Arguments& arguments) {
  if (arguments.has("null") && !has_path_lists(arguments)) {
    throw UsageError{"--null goes with --files-from or --exclude-from"};
  }
}

std::vector<std::string> chosen_paths(const Arguments& arguments) {
  std::vector<std::string> names = arguments.later_operands();
  for (const std::string& list : arguments.texts("files-from")) {
    const std::vector<std::string> listed = read_name_list(list, arguments.has("null"));
    names.insert(names.end(), listed.begin(), listed.end());
  }
  return names;
}

const std::vector<std::string>& patterns_in(const std::string& list, const Arguments& arguments) {
  static std::map<std::string, std::vector<std::string>> lists;
  if (!lists.contains(list)) {
    lists.emplace(list, read_pattern_list(list, arguments.has("null")));
  }
  return lists.at(list);
}

std::vector<std::string> excluded_patterns(const Arguments& arguments) {
  std::vector<std::string> patterns = arguments.texts("exclude");
  for (const std::string& list : arguments.texts("exclude-from")) {
    const std::vector<std::string>& listed = patterns_in(list, arguments);
    patterns.insert(patterns.end(), listed.begin(), listed.end());
  }

  if (arguments.has("exclude-vcs")) {
    patterns.insert(patterns.end(), version_control_names.begin(), version_control_names.end());
  }
  return patterns;
}

}  // namespace coffret::cli

#include "options/path_choice.hpp"

#include "files/saved_text.hpp"

#include <algorithm>
#include <array>

namespace coffret::cli {
namespace {

constexpr auto version_control_names = std::to_array<std::string_view>({
    ".git", ".gitattributes", ".gitignore", ".gitmodules", ".hg",    ".hgignore", ".hgtags",
    ".svn", ".bzr",           ".bzrignore", ".bzrtags",    ".jj",    "CVS",       ".cvsignore",
    "RCS",  "SCCS",           "_darcs",     ".arch-ids",   "{arch}",
});

/// The second reader of standard input would find it empty, and say nothing.
void check_lists(const Arguments& arguments) {
  if (arguments.has("null") && !arguments.has("files-from") && !arguments.has("exclude-from")) {
    throw UsageError{"--null goes with --files-from or --exclude-from"};
  }

  const bool reads_archive = arguments.command_name() == "extract" || arguments.command_name() == "diff";
  auto readers = static_cast<std::ptrdiff_t>(reads_archive && arguments.operands().front() == "-");
  std::ptrdiff_t lists = 0;
  for (const std::string_view option : {"files-from", "exclude-from"}) {
    lists += std::ranges::count(arguments.texts(option), "-");
  }
  for (const std::string_view option : {"passphrase-file", "dictionary"}) {
    readers += std::ranges::count(arguments.texts(option), "-");
  }

  if (lists > 0 && lists + readers > 1) {
    throw UsageError{"standard input can be read only once, and \"-\" is given for it more often"};
  }
}

}  // namespace

std::vector<std::string> chosen_paths(const Arguments& arguments) {
  check_lists(arguments);

  std::vector<std::string> names = arguments.later_operands();
  for (const std::string& list : arguments.texts("files-from")) {
    const std::vector<std::string> listed = read_name_list(list, arguments.has("null"));
    names.insert(names.end(), listed.begin(), listed.end());
  }
  return names;
}

std::vector<std::string> excluded_patterns(const Arguments& arguments) {
  check_lists(arguments);

  std::vector<std::string> patterns = arguments.texts("exclude");
  for (const std::string& list : arguments.texts("exclude-from")) {
    const std::vector<std::string> listed = read_pattern_list(list, arguments.has("null"));
    patterns.insert(patterns.end(), listed.begin(), listed.end());
  }

  if (arguments.has("exclude-vcs")) {
    patterns.insert(patterns.end(), version_control_names.begin(), version_control_names.end());
  }
  return patterns;
}

}  // namespace coffret::cli

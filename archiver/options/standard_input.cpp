#include "options/standard_input.hpp"

#include <coffret/writer.hpp>

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <set>

namespace coffret::cli {
namespace {

namespace fs = std::filesystem;

/// Whether a symlink is the system's own name for a descriptor. /dev/fd leads to /proc/PID/fd.
bool is_descriptor_name(const fs::path& symlink) {
  std::error_code failure;
  const fs::path parent = fs::canonical(symlink.parent_path() / ".", failure);
  return parent == "/dev" ? symlink.filename() == "stdin"
                          : parent.native().starts_with("/proc/") && parent.filename() == "fd";
}

/// An ordinary name of the file that standard input comes from does not count, since that is opened anew.
bool leads_to_standard_input(fs::path path, bool follows_symlinks) {
  struct stat named {};
  struct stat input {};
  if (stat(path.c_str(), &named) != 0 || fstat(STDIN_FILENO, &input) != 0 || named.st_dev != input.st_dev ||
      named.st_ino != input.st_ino) {
    return false;
  }

  // `stat` has followed these symlinks to their end, so they make no loop.
  for (std::error_code failure; fs::is_symlink(path, failure);) {
    if (const bool is_descriptor = is_descriptor_name(path); is_descriptor || !follows_symlinks) {
      return is_descriptor;
    }
    path = path.parent_path() / fs::read_symlink(path, failure);
  }
  return false;
}

}  // namespace

bool is_standard_input(const std::string& file) {
  return file == "-" || leads_to_standard_input(file, true);
}

std::size_t count_stored_standard_inputs(const std::vector<fs::path>& paths, const Arguments& arguments) {
  const fs::path directory = arguments.text("directory").value_or("");
  const bool follows_symlinks = arguments.has("dereference");

  std::set<std::string> names;
  for (const fs::path& path : paths) {
    if (leads_to_standard_input(directory / path, follows_symlinks)) {
      names.insert(stored_name(path.native()));
    }
  }
  return names.size();
}

void check_standard_input(const Arguments& arguments, std::size_t other_readers) {
  std::size_t readers = other_readers;
  for (const char* option : {"files-from", "exclude-from", "dictionary", "passphrase-file", "new-passphrase-file"}) {
    readers += std::ranges::count_if(arguments.texts(option), is_standard_input);
  }

  if (readers > 1) {
    throw UsageError{
        "standard input can be read only once, and is named more often, as \"-\" or by a path such as /dev/stdin\n"
        "  give one of them as a file, or as <(command)"};
  }
}

}  // namespace coffret::cli

#include "program/standard_input.hpp"

#include <coffret/writer.hpp>

#include "os/streams.hpp"

#include <algorithm>
#include <set>

namespace coffret::cli {

namespace fs = std::filesystem;

bool is_standard_input(const std::string& file) {
  return file == "-" || os::leads_to_standard_input(file, true);
}

std::size_t count_stored_standard_inputs(const std::vector<fs::path>& paths, const Arguments& arguments) {
  const fs::path directory = arguments.text("directory").value_or("");
  const bool follows_symlinks = arguments.has("dereference");

  std::set<std::string> names;
  for (const fs::path& path : paths) {
    if (os::leads_to_standard_input(directory / path, follows_symlinks)) {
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

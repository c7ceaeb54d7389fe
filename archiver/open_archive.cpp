#include "open_archive.hpp"

#include <coffret/text.hpp>

#include <unistd.h>

namespace coffret::cli {

std::string archive_name(const Arguments& arguments) {
  const std::string& path = arguments.operands().front();
  return path == "-" ? "standard input" : printable(path);
}

Reader open_archive(const Arguments& arguments, Console& console) {
  return open_archive(arguments, console, arguments.has("salvage"));
}

Reader open_archive(const Arguments& arguments, Console& console, bool salvage) {
  const ReaderOptions options{.threads = arguments.threads(),
                              .salvage = salvage,
                              .name = archive_name(arguments),
                              .codecs = arguments.codecs(),
                              .observer = console.observer(archive_name(arguments))};

  const std::string& path = arguments.operands().front();
  if (path != "-") {
    return Reader{path, options};
  }

  if (isatty(STDIN_FILENO) != 0) {
    throw UsageError{"standard input is a terminal; name an archive, or pipe one in"};
  }
  return Reader::from_descriptor(STDIN_FILENO, options);
}

}  // namespace coffret::cli

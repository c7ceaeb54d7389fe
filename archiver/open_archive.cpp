#include "open_archive.hpp"

#include <coffret/text.hpp>

#include <unistd.h>

namespace coffret::cli {

std::string archive_name(const Arguments& arguments) {
  const std::string& path = arguments.operands().front();
  return path == "-" ? "standard input" : printable(path);
}

std::optional<std::uint32_t> version_option(const Arguments& arguments, std::string_view option) {
  return arguments.text(option) == "latest" ? latest_version : arguments.number(option, 1, latest_version - 1);
}

ReaderOptions reader_options(const Arguments& arguments, Console& console) {
  const std::string name = archive_name(arguments);
  if (arguments.operands().front() == "-" && arguments.text("passphrase-file") == "-") {
    throw UsageError{"standard input cannot give both the archive and its passphrase"};
  }

  return {.threads = arguments.threads(),
          .salvage = arguments.has("salvage"),
          .version = version_option(arguments, "at"),
          .passphrase = passphrase_from_file(arguments),
          .ask_passphrase = asking_on_terminal("Passphrase for " + name + ": "),
          .name = name,
          .codecs = arguments.codecs(),
          .observer = console.observer(name)};
}

Reader open_archive(const Arguments& arguments, Console& console) {
  return open_archive(arguments, reader_options(arguments, console));
}

Reader open_archive(const Arguments& arguments, const ReaderOptions& options) {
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

#include "options/reading.hpp"

#include <coffret/text.hpp>

#include <fmt/core.h>

namespace coffret::cli {

std::string archive_name(const Arguments& arguments) {
  const std::string& path = arguments.operands().front();
  return path == "-" ? "standard input" : printable(path);
}

std::optional<std::uint32_t> version_option(const Arguments& arguments, std::string_view option) {
  const std::string given = arguments.text(option).value_or("");
  try {
    return given == "latest" ? latest_version : arguments.number(option, 1, latest_version - 1);
  } catch (const UsageError&) {
    throw UsageError{fmt::format("--{} takes a number from 1, or \"latest\", not \"{}\"", option, printable(given))};
  }
}

SelfWiping<ReaderOptions> reader_options(const Arguments& arguments, Console& console) {
  const std::string name = archive_name(arguments);
  return ReaderOptions{.threads = arguments.threads(),
                       .salvage = arguments.has("salvage"),
                       .version = version_option(arguments, "at"),
                       .passphrase = passphrase_from_file(arguments, console),
                       .ask_passphrase = asking_on_terminal("Passphrase for " + name + ": "),
                       .name = name,
                       .codecs = arguments.codecs(),
                       .observer = console.observer(name),
                       .memory_bytes = memory_bytes(arguments)};
}

}  // namespace coffret::cli

#include "options/open_archive.hpp"

#include <coffret/text.hpp>

#include "files/archive_input.hpp"
#include "files/foreign_format.hpp"

#include <fmt/core.h>
#include <unistd.h>

namespace coffret::cli {
namespace {

void refuse_foreign_format(ArchiveInput& input, const Arguments& arguments) {
  if (const std::string_view format = foreign_format(input); !format.empty()) {
    throw ForeignArchive{
        fmt::format("{}: not a Coffret archive, but {}\n  \"coffret convert {} NEW.cft\" makes one of it",
                    archive_name(arguments), format, printable(arguments.operands().front()))};
  }
}

}  // namespace

std::string archive_name(const Arguments& arguments) {
  const std::string& path = arguments.operands().front();
  return path == "-" ? "standard input" : printable(path);
}

std::uint64_t archive_file_bytes(const Arguments& arguments) {
  const std::string& path = arguments.operands().front();
  std::error_code failure;
  const std::uint64_t size = path == "-" ? 0 : std::filesystem::file_size(path, failure);
  return failure ? 0 : size;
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
                       .observer = console.observer(name)};
}

Reader open_archive(const Arguments& arguments, Console& console) {
  return open_archive(arguments, reader_options(arguments, console));
}

Reader open_archive(const Arguments& arguments, const ReaderOptions& options) {
  const std::string& path = arguments.operands().front();
  const auto input = std::make_shared<ArchiveInput>(path);

  try {
    if (!input->is_seekable()) {
      return Reader{input, options};
    }
    return path == "-" ? Reader::from_descriptor(STDIN_FILENO, options) : Reader{path, options};
  } catch (const Error& error) {
    if (error.code() == ErrorCode::not_an_archive) {
      refuse_foreign_format(*input, arguments);
    }
    throw;
  }
}

void explain_foreign_archive(const Error& error, const Arguments& arguments) {
  if (error.code() == ErrorCode::not_an_archive && archive_file_bytes(arguments) > 0) {
    ArchiveInput input{arguments.operands().front()};
    refuse_foreign_format(input, arguments);
  }
}

}  // namespace coffret::cli

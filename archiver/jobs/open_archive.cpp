#include "jobs/open_archive.hpp"

#include <coffret/text.hpp>

#include "files/archive_operand.hpp"
#include "files/foreign_format.hpp"
#include "os/streams.hpp"

#include <fmt/core.h>

namespace coffret::cli {
namespace {

void refuse_foreign_format(ArchiveOperand& input, const Arguments& arguments) {
  if (const std::string_view format = foreign_format(input); !format.empty()) {
    throw ForeignArchive{
        fmt::format("{}: not a Coffret archive, but {}\n  \"coffret convert {} NEW.cft\" makes one of it",
                    archive_name(arguments), format, printable(arguments.operands().front()))};
  }
}

}  // namespace

std::uint64_t archive_file_bytes(const Arguments& arguments) {
  const std::string& path = arguments.operands().front();
  std::error_code failure;
  const std::uint64_t size = path == "-" ? 0 : std::filesystem::file_size(path, failure);
  return failure ? 0 : size;
}

Reader open_archive(const Arguments& arguments, Console& console) {
  return open_archive(arguments, reader_options(arguments, console));
}

Reader open_archive(const Arguments& arguments, const ReaderOptions& options) {
  const std::string& path = arguments.operands().front();
  const auto input = std::make_shared<ArchiveOperand>(path);

  try {
    if (!input->is_seekable()) {
      return Reader{input, options};
    }
    return path == "-" ? Reader::from_descriptor(os::standard_input, options) : Reader{path, options};
  } catch (const Error& error) {
    if (error.code() == ErrorCode::not_an_archive) {
      refuse_foreign_format(*input, arguments);
    }
    throw;
  }
}

void explain_foreign_archive(const Error& error, const Arguments& arguments) {
  if (error.code() == ErrorCode::not_an_archive && archive_file_bytes(arguments) > 0) {
    ArchiveOperand input{arguments.operands().front()};
    refuse_foreign_format(input, arguments);
  }
}

}  // namespace coffret::cli

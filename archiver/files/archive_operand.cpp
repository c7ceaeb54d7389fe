#include "files/archive_operand.hpp"

#include "os/files.hpp"
#include "os/streams.hpp"
#include "parsing/arguments.hpp"

namespace coffret::cli {

void refuse_terminal_as_input(const std::string& path) {
  if (path == "-" && os::is_terminal(os::standard_input)) {
    throw UsageError{"standard input is a terminal; name an archive, or pipe one in"};
  }
}

ArchiveOperand::ArchiveOperand(const std::string& path) : file_{path}, bytes_{file_.descriptor()} {
  refuse_terminal_as_input(path);
  is_seekable_ = os::is_seekable_from_start(descriptor());
}

}  // namespace coffret::cli

#include "files/archive_input.hpp"

#include "parsing/arguments.hpp"

#include <sys/stat.h>
#include <unistd.h>

namespace coffret::cli {

void refuse_terminal_as_input(const std::string& path) {
  if (path == "-" && isatty(STDIN_FILENO) != 0) {
    throw UsageError{"standard input is a terminal; name an archive, or pipe one in"};
  }
}

ArchiveInput::ArchiveInput(const std::string& path) : file_{path}, bytes_{file_.descriptor()} {
  refuse_terminal_as_input(path);

  struct stat status {};
  is_seekable_ = fstat(descriptor(), &status) == 0 && (S_ISREG(status.st_mode) || S_ISBLK(status.st_mode)) &&
                 lseek(descriptor(), 0, SEEK_CUR) == 0;
}

}  // namespace coffret::cli

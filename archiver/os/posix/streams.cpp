#include "os/streams.hpp"

#include "os/files.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>

namespace coffret::cli::os {
namespace {

namespace fs = std::filesystem;

/// Whether a symlink is the system's own name for a descriptor. /dev/fd leads to /proc/PID/fd.
bool is_descriptor_name(const fs::path& symlink) {
  std::error_code failure;
  const fs::path parent = fs::canonical(symlink.parent_path() / ".", failure);
  return parent == "/dev" ? symlink.filename() == "stdin"
                          : parent.native().starts_with("/proc/") && parent.filename() == "fd";
}

}  // namespace

const char* const standard_input_path = "/dev/stdin";

void prepare_streams() {
  // If one of the three is closed, the next file opened would take its number, and messages would land in that file.
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(descriptor, F_GETFD) < 0) {
      // The wrong direction, so that using it still fails.
      open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
    }
  }

  std::signal(SIGXFSZ, SIG_IGN);
}

bool is_terminal(int descriptor) {
  return isatty(descriptor) != 0;
}

bool is_pipe(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
}

bool leads_to_standard_input(fs::path path, bool follows_symlinks) {
  if (const std::optional<FileIdentity> named = identity_of(path); !named || named != identity_of(STDIN_FILENO)) {
    return false;
  }

  // `identity_of` has followed these symlinks to their end, so they make no loop.
  for (std::error_code failure; fs::is_symlink(path, failure);) {
    if (const bool is_descriptor = is_descriptor_name(path); is_descriptor || !follows_symlinks) {
      return is_descriptor;
    }
    path = path.parent_path() / fs::read_symlink(path, failure);
  }
  return false;
}

bool wait_for_standard_input(std::chrono::milliseconds limit) {
  pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
  return poll(&input, 1, static_cast<int>(limit.count())) > 0;
}

int duplicate_standard_input() {
  return fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
}

void write_standard_error(std::string_view text) {
  const auto usual_action = std::signal(SIGPIPE, SIG_IGN);
  std::fwrite(text.data(), 1, text.size(), stderr);
  std::signal(SIGPIPE, usual_action);
}

}  // namespace coffret::cli::os

#include "os/streams.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>
#include <csignal>
#include <cstdio>

namespace coffret::cli::os {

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

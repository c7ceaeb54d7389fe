#include "os/probe.hpp"

#include "os/posix/conventions.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <vector>

namespace coffret::os {

/// It takes posix_spawn, since fork is not safe in a process with threads.
Probe::Probe(const std::filesystem::path& program, std::span<const std::filesystem::path> arguments) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    return;
  }
  answers_ = Descriptor{ends[0]};
  const Descriptor writing_end{ends[1]};

  std::vector<char*> words{const_cast<char*>(program.c_str())};
  for (const std::filesystem::path& argument : arguments) {
    words.push_back(const_cast<char*>(argument.c_str()));
  }
  words.push_back(nullptr);

  // The parent's input and output may be an archive.
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, writing_end.get(), probe_answer_descriptor);
  for (const int standard : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    posix_spawn_file_actions_addopen(&actions, standard, "/dev/null", O_RDWR, 0);
  }

  if (posix_spawn(&process_, program.c_str(), &actions, nullptr, words.data(), environ) != 0) {
    process_ = 0;
  }
  posix_spawn_file_actions_destroy(&actions);
}

Probe::Event Probe::wait(std::chrono::milliseconds time_limit) {
  using namespace std::chrono;
  if (process_ == 0) {
    return Event::end;
  }

  const steady_clock::time_point deadline = steady_clock::now() + time_limit;
  const int ready = without_interruption([&] {
    const auto left = std::max(ceil<milliseconds>(deadline - steady_clock::now()), milliseconds{0});
    pollfd waited{answers_.get(), POLLIN, 0};
    return poll(&waited, 1, static_cast<int>(left.count()));
  });
  if (ready <= 0) {
    return Event::timeout;
  }

  std::array<std::uint8_t, 1> answer{};
  return read_some(answers_.get(), answer) == 1 ? Event::answer : Event::end;
}

std::optional<std::string> Probe::crash() {
  const int status = stop();
  return WIFSIGNALED(status) ? std::optional<std::string>{strsignal(WTERMSIG(status))} : std::nullopt;
}

/// Gives the status, or 0 if the program has reaped the child. Its id may then be another's, and gets no signal.
int Probe::stop() {
  int status = 0;
  if (const pid_t process = std::exchange(process_, 0); process > 0 && waitpid(process, &status, WNOHANG) == 0) {
    kill(process, SIGKILL);
    without_interruption([&] { return waitpid(process, &status, 0); });
  }
  return status;
}

}  // namespace coffret::os

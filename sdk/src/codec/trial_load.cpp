#include "codec/trial_load.hpp"

#include <coffret/error.hpp>

#include "codec/installation.hpp"
#include "codec/trust.hpp"
#include "io/descriptor.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <cstring>
#include <vector>

namespace coffret::codec {
namespace {

constexpr std::chrono::seconds load_time_limit{5};

/// The probe writes one byte to this descriptor when it has started, and one after each library.
constexpr int probe_answer_descriptor = 3;

/// One run of the probe. It is ended with this object.
class ProbeRun {
 public:
  ProbeRun(const std::filesystem::path& program, std::span<const std::filesystem::path> libraries) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) == 0) {
      answers_ = io::Descriptor{ends[0]};
      start(program, libraries, io::Descriptor{ends[1]});
    }
  }

  ProbeRun(const ProbeRun&) = delete;
  ProbeRun& operator=(const ProbeRun&) = delete;
  ~ProbeRun() { end(); }

  /// False if the probe has ended, or the time is up.
  bool next_answer() {
    using namespace std::chrono;
    const steady_clock::time_point deadline = steady_clock::now() + load_time_limit;

    pollfd waited{answers_.get(), POLLIN, 0};
    int ready = -1;
    while (process_ > 0 && ready < 0) {
      const auto left = std::max(ceil<milliseconds>(deadline - steady_clock::now()), milliseconds{0});
      ready = poll(&waited, 1, static_cast<int>(left.count()));
      ready = ready < 0 && errno != EINTR ? 0 : ready;
    }

    std::array<std::uint8_t, 1> answer{};
    is_silent_ = ready == 0;
    return ready > 0 && io::read_some(answers_.get(), answer) == 1;
  }

  /// For after `next_answer` has failed.
  std::string cause_of_failure() {
    const int status = end();
    if (is_silent_) {
      return fmt::format("it does not finish loading within {} seconds", load_time_limit.count());
    }
    return WIFSIGNALED(status) ? fmt::format("it crashes on loading: {}", strsignal(WTERMSIG(status)))
                               : "it ends the process on loading";
  }

 private:
  void start(const std::filesystem::path& program, std::span<const std::filesystem::path> libraries,
             const io::Descriptor& answers) {
    std::vector<char*> words{const_cast<char*>(program.c_str())};
    for (const std::filesystem::path& library : libraries) {
      words.push_back(const_cast<char*>(library.c_str()));
    }
    words.push_back(nullptr);

    // The host's input and output may be an archive.
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, answers.get(), probe_answer_descriptor);
    for (const int standard : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
      posix_spawn_file_actions_addopen(&actions, standard, "/dev/null", O_RDWR, 0);
    }

    if (posix_spawn(&process_, program.c_str(), &actions, nullptr, words.data(), environ) != 0) {
      process_ = 0;
    }
    posix_spawn_file_actions_destroy(&actions);
  }

  /// Gives the status, or 0 if the host has reaped the process. Its id may then be another's, and gets no signal.
  int end() {
    int status = 0;
    if (const pid_t process = std::exchange(process_, 0); process > 0 && waitpid(process, &status, WNOHANG) == 0) {
      kill(process, SIGKILL);
      while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
      }
    }
    return status;
  }

  io::Descriptor answers_;
  pid_t process_ = 0;
  bool is_silent_ = false;
};

/// Empty if there is none.
std::filesystem::path trusted_probe() {
  try {
    std::filesystem::path program = installation().probe_program();
    check_installed_file_is_trusted(program);
    return program;
  } catch (const Error&) {
    return {};
  }
}

}  // namespace

std::map<std::filesystem::path, std::string> find_fatal_libraries(std::span<const std::filesystem::path> libraries) {
  std::map<std::filesystem::path, std::string> fatal;
  const std::filesystem::path program = libraries.empty() ? "" : trusted_probe();

  // Each failure takes a new process for the libraries that are left.
  while (!libraries.empty() && !program.empty()) {
    ProbeRun run{program, libraries};
    if (!run.next_answer()) {
      break;
    }

    while (!libraries.empty() && run.next_answer()) {
      libraries = libraries.subspan(1);
    }
    if (!libraries.empty()) {
      fatal.emplace(libraries.front(), run.cause_of_failure());
      libraries = libraries.subspan(1);
    }
  }
  return fatal;
}

}  // namespace coffret::codec

#include "os/isolation.hpp"

#include <coffret/error.hpp>
#include <coffret/io.hpp>
#include <coffret/text.hpp>

#include "os/posix/last_error.hpp"
#include "os/system_error.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>

namespace coffret::cli::os {
namespace {

/// A reply starts with this byte and has the result, or starts with an ErrorCode and has a Remedy and the message.
constexpr char reply_has_result = 0;

std::string reply_for(const Error& error) {
  const Remedy remedy = error.remedy();
  return static_cast<char>(error.code()) + std::string{reinterpret_cast<const char*>(&remedy), sizeof remedy} +
         error.what();
}

Error error_in(const std::string& reply) {
  Remedy remedy;
  const std::size_t remedy_bytes = reply.copy(reinterpret_cast<char*>(&remedy), sizeof remedy, 1);
  return {static_cast<ErrorCode>(reply[0]), reply.substr(1 + remedy_bytes), remedy};
}

std::string reply_of(const std::function<std::string()>& job) {
  try {
    return reply_has_result + job();
  } catch (const Error& error) {
    return reply_for(error);
  } catch (const std::exception& exception) {
    return reply_for({ErrorCode::codec_failed, printable(exception.what())});
  }
}

/// Never unwinds: the stack above belongs to the parent's work.
[[noreturn]] void serve_as_child(const std::function<std::string()>& job, int reply_descriptor) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);

  // What a plugin prints must stay out of the report.
  dup2(STDERR_FILENO, STDOUT_FILENO);

  try {
    DescriptorSink{reply_descriptor}.write(view_as_bytes(reply_of(job)));
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

std::string read_reply(int descriptor) {
  DescriptorSource source{descriptor};
  std::string reply;
  std::array<std::uint8_t, 512> buffer{};

  while (const std::size_t count = source.read(buffer)) {
    reply += view_as_text(ByteView{buffer}.first(count));
  }
  return reply;
}

}  // namespace

std::string run_isolated(const std::function<std::string()>& job) {
  std::array<int, 2> pipe_ends{};
  if (pipe2(pipe_ends.data(), O_CLOEXEC) != 0) {
    throw system_error("cannot start a process", last_error());
  }
  const auto [read_end, write_end] = pipe_ends;

  const pid_t child = fork();
  const std::error_code fork_error = last_error();
  if (child == 0) {
    serve_as_child(job, write_end);
  }

  close(write_end);
  const std::string reply = read_reply(read_end);
  close(read_end);
  if (child < 0) {
    throw system_error("cannot start a process", fork_error);
  }

  int status = 0;
  waitpid(child, &status, 0);
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM) {
    throw TimedOut{};
  }
  if (WIFSIGNALED(status)) {
    throw Error{ErrorCode::codec_failed, std::string{"it crashed: "} + strsignal(WTERMSIG(status))};
  }
  if (reply.empty()) {
    throw Error{ErrorCode::codec_failed, "it ended its process"};
  }
  if (reply[0] != reply_has_result) {
    throw error_in(reply);
  }
  return reply.substr(1);
}

void restart_time_limit(unsigned seconds) {
  std::signal(SIGALRM, SIG_DFL);
  alarm(seconds);
}

}  // namespace coffret::cli::os

#include "posix/session.hpp"

#include <coffret/text.hpp>

#include "parsing/nearest.hpp"

#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <system_error>

namespace coffret::cli::mounting {
namespace {

constexpr unsigned max_serving_threads = 16;

/// What libfuse last said while mounting. Its log function has no user data.
std::string last_complaint;

void keep_complaint(fuse_log_level /*level*/, const char* format, va_list values) {
  std::array<char, 1024> text{};
  std::vsnprintf(text.data(), text.size(), format, values);

  std::string_view line = text.data();
  line.remove_prefix(line.starts_with("fuse: ") ? 6 : 0);
  last_complaint = printable(line.substr(0, line.find('\n')));
}

Error mount_failure(const std::filesystem::path& mount_point, std::string_view cause) {
  return {ErrorCode::system, fmt::format("cannot mount on {}: {}", printable(mount_point.string()), cause)};
}

std::string mount_options(const SessionData& served, const std::string& source) {
  std::string options = "ro,nosuid,nodev,subtype=coffret,fsname=";
  for (const char character : source) {
    options += character == ',' || character == '\\' ? std::string{'\\', character} : std::string{character};
  }
  return served.checks_permissions ? options + ",allow_other,default_permissions" : options;
}

fuse_session* new_session(SessionData& served, const std::string& source) {
  std::array<std::string, 2> words{"coffret", "-o" + mount_options(served, source)};
  std::array<char*, 3> pointers{words[0].data(), words[1].data(), nullptr};
  fuse_args arguments = FUSE_ARGS_INIT(2, pointers.data());

  const fuse_lowlevel_ops handlers = request_handlers();
  fuse_session* const session = fuse_session_new(&arguments, &handlers, sizeof handlers, &served);
  fuse_opt_free_args(&arguments);
  return session;
}

}  // namespace

std::filesystem::path mount_point_at(const std::string& path) {
  std::error_code failure;
  std::filesystem::path absolute = std::filesystem::canonical(path, failure);
  if (!failure && !std::filesystem::is_directory(absolute, failure) && !failure) {
    failure = std::make_error_code(std::errc::not_a_directory);
  }

  if (failure) {
    const bool is_stale = failure == std::errc::not_connected;
    const std::string advice = is_stale ? "\n  \"fusermount3 -u\" removes the mount that was left there"
                                        : did_you_mean(nearest_on_disk("", path));
    throw mount_failure(path, failure.message() + advice);
  }
  return absolute;
}

Session::Session(SessionData& served, const std::string& source, const std::filesystem::path& mount_point) {
  fuse_set_log_func(keep_complaint);
  session_.reset(new_session(served, source));
  const bool is_mounted = session_ && fuse_set_signal_handlers(session_.get()) == 0 &&
                          fuse_session_mount(session_.get(), mount_point.c_str()) == 0;
  fuse_set_log_func(nullptr);

  // For an ordinary user the mounting is done by fusermount3, which speaks for itself.
  if (!is_mounted) {
    throw mount_failure(mount_point, (last_complaint.empty() ? "fusermount3 failed" : last_complaint) +
                                         "\n  mounting takes the use of /dev/fuse and, except for root, fusermount3");
  }
}

void Session::Unmount::operator()(fuse_session* session) const {
  fuse_session_unmount(session);
  fuse_remove_signal_handlers(session);
  fuse_session_destroy(session);
}

/// fuse_daemonize ends its caller with 0 once the new process has let go of the terminal, so it is called in a child.
void Session::move_to_background(int status) {
  std::signal(SIGCHLD, SIG_DFL);
  const pid_t child = fork();
  if (child == 0) {
    if (fuse_daemonize(0) != 0) {
      _exit(EXIT_FAILURE);
    }
    return;
  }

  int outcome = -1;
  while (child > 0 && waitpid(child, &outcome, 0) < 0 && errno == EINTR) {
  }
  if (outcome != 0) {
    throw Error{ErrorCode::system, "cannot start a process in the background; --foreground needs none"};
  }

  // Returning would unmount.
  _exit(status);
}

void Session::serve() {
  const std::unique_ptr<fuse_loop_config, void (*)(fuse_loop_config*)> settings{fuse_loop_cfg_create(),
                                                                                fuse_loop_cfg_destroy};
  if (!settings) {
    throw std::bad_alloc{};
  }
  fuse_loop_cfg_set_max_threads(settings.get(), max_serving_threads);

  // A positive result is the number of a signal.
  if (const int result = fuse_session_loop_mt(session_.get(), settings.get()); result < 0) {
    throw Error{ErrorCode::system, "the mount has ended: " + std::generic_category().message(-result)};
  }
}

}  // namespace coffret::cli::mounting

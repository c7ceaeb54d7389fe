#include "console.hpp"

#include <coffret/text.hpp>

#include "signals.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <utility>

namespace coffret::cli {
namespace {

constexpr std::size_t max_pending_bytes = std::size_t{64} * 1024;

ExitStatus status_for(ErrorCode code) {
  switch (code) {
    case ErrorCode::invalid_argument:
    case ErrorCode::already_exists:
      return ExitStatus::usage;
    case ErrorCode::not_an_archive:
    case ErrorCode::damaged:
    case ErrorCode::codec_failed:
      return ExitStatus::damaged;
    case ErrorCode::missing_codec:
    case ErrorCode::unsupported:
    case ErrorCode::limit_exceeded:
    case ErrorCode::wrong_passphrase:
      return ExitStatus::needs_something;
    case ErrorCode::not_found:
    case ErrorCode::unsafe_path:
    case ErrorCode::changed:
      return ExitStatus::incomplete;
    case ErrorCode::system:
    case ErrorCode::cancelled:
    case ErrorCode::locked:
      break;
  }
  return ExitStatus::system_failed;
}

/// An entry that the system or the destination refuses is only one skipped entry.
ExitStatus status_for_problem(ErrorCode code) {
  const bool is_skip = code == ErrorCode::system || code == ErrorCode::unsupported || code == ErrorCode::already_exists;
  return is_skip ? ExitStatus::incomplete : status_for(code);
}

}  // namespace

void write_to_standard_error(std::string_view text) {
  const auto usual_action = std::signal(SIGPIPE, SIG_IGN);
  std::fwrite(text.data(), 1, text.size(), stderr);
  std::signal(SIGPIPE, usual_action);
}

Console::Console() : output_{STDOUT_FILENO} {}

void Console::print(std::string_view data) {
  pending_ += data;
  if (pending_.size() >= max_pending_bytes) {
    flush();
  }
}

void Console::flush() {
  try {
    output_.write(view_as_bytes(std::exchange(pending_, {})));
  } catch (const Error& error) {
    throw error.within("standard output");
  }
}

void Console::say(std::string_view message) {
  // On a terminal that shows both outputs, a message comes after what it is about.
  if (isatty(STDOUT_FILENO) != 0) {
    flush();
  }

  write_to_standard_error(fmt::format("coffret: {}\n", message));
}

void Console::fail(const Error& error) {
  status_ = std::max(status_, status_for(error.code()));
  say(error.what());
}

void Console::problem(std::string_view subject, const Error& error) {
  status_ = std::max(status_, status_for_problem(error.code()));
  say(error.within(subject).what());
}

Observer Console::observer(std::string archive_name) {
  const auto on_problem = [this, name = std::move(archive_name)](const Problem& found) {
    if (found.path.empty()) {
      fail(found.error.within(name));
    } else {
      problem(printable(found.path), found.error);
    }
  };

  return {.on_problem = on_problem,
          .on_notice = [this](const std::string& text) { say(text); },
          .cancel = &interrupt_flag()};
}

}  // namespace coffret::cli

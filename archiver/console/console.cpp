#include "console/console.hpp"

#include <coffret/text.hpp>

#include "console/quantities.hpp"
#include "console/remedies.hpp"
#include "console/terminal.hpp"
#include "os/signals.hpp"
#include "os/streams.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

namespace coffret::cli {
namespace {

constexpr std::size_t max_pending_bytes = std::size_t{64} * 1024;

/// Never `incomplete`, which tells a script that the job was done.
ExitStatus status_for(ErrorCode code) {
  switch (code) {
    case ErrorCode::invalid_argument:
    case ErrorCode::already_exists:
    case ErrorCode::not_found:
      return ExitStatus::usage;
    case ErrorCode::not_an_archive:
    case ErrorCode::damaged:
    case ErrorCode::codec_failed:
    case ErrorCode::unsafe_path:
      return ExitStatus::damaged;
    case ErrorCode::missing_codec:
    case ErrorCode::unsupported:
    case ErrorCode::limit_exceeded:
    case ErrorCode::wrong_passphrase:
      return ExitStatus::needs_something;
    case ErrorCode::changed:
    case ErrorCode::system:
    case ErrorCode::cancelled:
    case ErrorCode::in_use:
      break;
  }
  return ExitStatus::system_failed;
}

/// An entry that is missing, or that the system or the destination refuses, is only one skipped entry.
ExitStatus status_for_problem(ErrorCode code) {
  constexpr std::array skips{ErrorCode::system,    ErrorCode::unsupported, ErrorCode::already_exists,
                             ErrorCode::not_found, ErrorCode::unsafe_path, ErrorCode::changed};
  return std::ranges::count(skips, code) > 0 ? ExitStatus::incomplete : status_for(code);
}

}  // namespace

Error with_suggestion(const Error& error, const std::string& lines) {
  std::string message = full_message(error);
  message.insert(std::min(message.find('\n'), message.size()), lines);
  return {error.code(), message};
}

Console::Console()
    : output_{os::standard_output},
      is_output_terminal_{os::is_terminal(os::standard_output)},
      is_output_pipe_{os::is_pipe(os::standard_output)},
      can_show_progress_{Terminal::of(os::standard_error).can_redraw} {}

void Console::expect_readers() {
  can_show_progress_ = can_show_progress_ && !is_output_terminal_ && !is_output_pipe_;
}

void Console::print(std::string_view data) {
  // What a pipe leads to may show it at any time, when the bar cannot be cleared.
  can_show_progress_ = can_show_progress_ && !is_output_pipe_;

  pending_ += data;
  if (pending_.size() >= max_pending_bytes) {
    flush();
  }
}

void Console::flush() {
  clear_status_line();

  try {
    output_.write(view_as_bytes(std::exchange(pending_, {})));
  } catch (const Error& error) {
    throw error.within("standard output");
  }
}

void Console::say(std::string_view message) {
  // On a terminal that shows both outputs, a message comes after what it is about.
  if (is_output_terminal_) {
    flush();
  }

  write_to_standard_error(fmt::format("coffret: {}\n", message));
}

void Console::note(std::string_view message) {
  if (verbosity_ != Verbosity::quiet) {
    say(message);
  }
}

void Console::conclude(std::string_view message) {
  const bool is_watched = os::is_terminal(os::standard_error);
  note(is_watched ? fmt::format("{}, {}", message, format_duration(working_seconds())) : message);
}

void Console::sum_up(std::string_view message) {
  if (os::is_terminal(os::standard_error)) {
    flush();
    conclude(message);
  }
}

void Console::sum_up(std::string_view subject, const JobTotals& totals) {
  std::string text = fmt::format("{}: {}, {}", subject, format_count(totals.entries, "entry", "entries"),
                                 format_size(totals.content_bytes));
  if (totals.archive_bytes > 0) {
    text += " in " + format_size(totals.archive_bytes);
    text +=
        totals.content_bytes > 0 ? fmt::format(" ({})", format_share(totals.archive_bytes, totals.content_bytes)) : "";
  }
  sum_up(text);
}

void Console::fail(const Error& error) {
  record(status_for(error.code()));
  say(full_message(with_advice(error, "")));
}

void Console::problem(std::string_view subject, const Error& error) {
  record(status_for_problem(error.code()));
  say(full_message(error.within(subject)));
}

Observer Console::notice_observer() {
  const auto on_notice_with_remedy = [this](const Notice& notice) {
    if (notice.is_warning || verbosity_ != Verbosity::quiet) {
      say(notice.text + advice_for(notice.remedy));
    }
  };

  return {.on_notice = [this](const std::string& text) { note(text); },
          .on_warning = [this](const std::string& text) { say(text); },
          .on_notice_with_remedy = on_notice_with_remedy};
}

Observer Console::observer(std::string archive_name) {
  const auto on_problem = [this, name = std::move(archive_name)](const Problem& found) {
    if (is_advising_) {
      return;
    }

    if (found.path.empty()) {
      fail(found.error.within(name));
    } else {
      problem(printable(found.path), with_advice(found.error, found.path));
    }
  };

  Observer observer = notice_observer();
  observer.on_problem = on_problem;
  observer.cancel = &os::interrupt_flag();
  observer.on_unused_exclude = [this](const std::string& pattern) { unused_excludes_.push_back(pattern); };
  if (shows_progress()) {
    observer.on_progress = [this](const Progress& progress) { show_progress(progress); };
  }
  if (verbosity_ == Verbosity::verbose) {
    observer.on_entry = [this](const std::string& path) { print_path(path); };
  }
  return observer;
}

void Console::show_progress(const Progress& progress) {
  if (shows_progress()) {
    bar_.update(progress);
  }
}

void Console::show_step(std::string_view step) const {
  if (shows_progress()) {
    ProgressBar::show_text(step);
  }
}

void Console::record(ExitStatus status) {
  status_ = std::max(status_, status);
  has_reported_damage_ = has_reported_damage_ || status == ExitStatus::damaged;
}

Error Console::with_advice(const Error& error, const std::string& path) {
  // Each may read a large directory, and a list can have a million names that are wrong.
  constexpr unsigned max_advice_count = 20;
  if (!adviser_ || advice_count_ == max_advice_count) {
    return error;
  }

  advice_count_ += 1;
  is_advising_ = true;
  const std::string advice = adviser_(error, path);
  is_advising_ = false;
  return with_suggestion(error, advice);
}

void Console::print_path(const std::string& path) {
  const std::string line = printable(path) + '\n';
  if (is_output_reserved_) {
    write_to_standard_error(line);
    return;
  }

  print(line);
  if (is_output_terminal_) {
    flush();
  }
}

}  // namespace coffret::cli

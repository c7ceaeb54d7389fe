#include "console/progress_bar.hpp"

#include <coffret/text.hpp>

#include "console/quantities.hpp"
#include "console/status_line.hpp"
#include "console/terminal.hpp"
#include "os/streams.hpp"
#include "os/terminal.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::cli {
namespace {

constexpr double seconds_before_bar = 0.5;
constexpr double seconds_between_draws = 0.1;
constexpr std::size_t max_rate_samples = 100;

constexpr std::size_t min_gauge_columns = 8;
constexpr std::size_t max_gauge_columns = 30;
constexpr std::size_t min_path_columns = 12;
constexpr std::string_view field_gap = "  ";

/// The end of a path, in at most `columns`. A character of three bytes or more is taken to be wide: a line that is too
/// short does no harm, but one that wraps cannot be redrawn.
std::string end_of_path(std::string_view path, std::size_t columns, bool takes_utf8) {
  constexpr std::string_view ellipsis = "...";
  const std::string whole = printable(path);

  std::string shown;
  std::size_t used_columns = ellipsis.size();
  for (std::size_t end = whole.size(); end > 0;) {
    std::size_t start = end - 1;
    while ((whole[start] & 0xC0) == 0x80) {
      --start;
    }

    const std::size_t bytes = end - start;
    used_columns += bytes >= 3 && takes_utf8 ? 2 : 1;
    if (used_columns > columns) {
      return shown.insert(0, ellipsis);
    }
    shown.insert(0, bytes == 1 || takes_utf8 ? whole.substr(start, bytes) : "?");
    end = start;
  }
  return shown;
}

std::string gauge(double share, std::size_t columns, const Terminal& terminal) {
  const auto filled = static_cast<std::size_t>(share * static_cast<double>(columns));

  std::string text = terminal.allows_colour ? "\x1b[32m" : "";
  for (std::size_t column = 0; column < columns; ++column) {
    if (terminal.takes_utf8) {
      text += column < filled ? "█" : "░";
    } else {
      text += column < filled ? '#' : '-';
    }
  }
  return terminal.allows_colour ? text + "\x1b[0m" : text;
}

/// A line that takes each part only if it still fits. Parts keep their width as they change, so that nothing jumps.
class FittedLine {
 public:
  explicit FittedLine(std::size_t columns) : free_columns_{columns + field_gap.size()} {}

  std::size_t room() const { return free_columns_ - std::min(free_columns_, field_gap.size()); }

  /// Returns the part with the gap after it, or nothing. Without `columns`, it is ASCII.
  std::string take(const std::string& part, std::optional<std::size_t> columns = {}) {
    if (columns.value_or(part.size()) > room()) {
      return "";
    }
    free_columns_ -= columns.value_or(part.size()) + field_gap.size();
    return part + std::string{field_gap};
  }

 private:
  std::size_t free_columns_;
};

std::string path_field(FittedLine& line, std::string_view path, const Terminal& terminal) {
  return line.room() < min_path_columns ? "" : end_of_path(path, line.room(), terminal.takes_utf8);
}

std::string rate_field(double bytes_per_second) {
  const std::string rate = bytes_per_second > 0 ? format_size(static_cast<std::uint64_t>(bytes_per_second)) : "-";
  return fmt::format("{:>10}/s", rate);
}

std::string line_without_total(const Progress& progress, double bytes_per_second, const Terminal& terminal) {
  FittedLine line{terminal.columns - 1};
  std::string text = line.take(fmt::format("{:>10}", format_size(progress.content_bytes)));
  text += line.take(rate_field(bytes_per_second));
  text += line.take(fmt::format("{:>14}", format_count(progress.entries, "entry", "entries")));
  return text + path_field(line, progress.path, terminal);
}

/// The parts are taken in the order of their worth, and shown in another.
std::string line_with_total(const Progress& progress, std::uint64_t total_bytes, double bytes_per_second,
                            const Terminal& terminal) {
  const double share = static_cast<double>(progress.content_bytes) / static_cast<double>(total_bytes);
  const auto bytes_left = static_cast<double>(total_bytes - progress.content_bytes);
  const std::string time = bytes_per_second > 0 ? format_clock(bytes_left / bytes_per_second) : "-:--";

  FittedLine line{terminal.columns - 1};
  const std::string percent = line.take(fmt::format("{:>3}%", static_cast<int>(100 * share)));
  const std::string time_left = line.take(fmt::format("{:>5} left", time));
  const std::string rate = line.take(rate_field(bytes_per_second));

  const std::size_t columns = std::clamp(terminal.columns / 5, min_gauge_columns, max_gauge_columns);
  const std::string bar = line.take(gauge(share, columns, terminal), columns);
  const std::string amount =
      line.take(fmt::format("{:>10} of {}", format_size(progress.content_bytes), format_size(total_bytes)));

  return percent + bar + amount + rate + time_left + path_field(line, progress.path, terminal);
}

}  // namespace

void ProgressBar::update(Progress progress) {
  // What waits in a large block has been read, but most of the work on it is yet to come.
  progress.content_bytes -= std::min(progress.content_bytes, progress.pending_bytes);

  const double now = working_seconds();
  if (!samples_.empty() && progress.content_bytes < samples_.back().bytes) {
    samples_.clear();
  }

  if (samples_.empty() || now - samples_.back().seconds >= seconds_between_draws) {
    samples_.push_back({now, progress.content_bytes});
    if (samples_.size() > max_rate_samples) {
      samples_.pop_front();
    }
    is_drawing_ = now >= seconds_before_bar && !os::is_in_background();
  } else if (is_status_line_shown()) {
    return;
  }
  if (!is_drawing_) {
    return;
  }

  // Files can grow after they have been counted.
  const std::uint64_t total_bytes = progress.total_content_bytes.value_or(expected_bytes_);
  const Terminal terminal = Terminal::of(os::standard_error);
  std::string line = total_bytes == 0 || total_bytes < progress.content_bytes
                         ? line_without_total(progress, bytes_per_second(), terminal)
                         : line_with_total(progress, total_bytes, bytes_per_second(), terminal);

  line.erase(line.find_last_not_of(' ') + 1);
  show_status_line(line);
}

void ProgressBar::show_text(std::string_view text) {
  if (!os::is_in_background()) {
    show_status_line(text.substr(0, Terminal::of(os::standard_error).columns - 1));
  }
}

double ProgressBar::bytes_per_second() const {
  constexpr double max_rate = 1e18;

  const double seconds = samples_.back().seconds - samples_.front().seconds;
  const auto bytes = static_cast<double>(samples_.back().bytes - samples_.front().bytes);
  return seconds > 0 ? std::min(bytes / seconds, max_rate) : 0;
}

}  // namespace coffret::cli

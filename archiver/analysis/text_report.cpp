#include "analysis/analysis.hpp"
#include "console/quantities.hpp"
#include "console/terminal.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

namespace coffret::cli {
namespace {

constexpr std::size_t max_chart_rows = 32;
constexpr std::size_t bar_columns = 32;

/// Fills `bar_columns`, and shows something however small `fraction` is.
std::string terminal_bar(double fraction) {
  constexpr std::array<std::string_view, 8> eighths{"▏", "▎", "▍", "▌", "▋", "▊", "▉", "█"};

  const bool has_blocks = Terminal::of(STDOUT_FILENO).takes_utf8;
  long remaining_eighths = std::max(1L, std::lround(fraction * bar_columns * 8));

  std::string bar;
  for (std::size_t column = 0; column < bar_columns; ++column, remaining_eighths -= 8) {
    if (remaining_eighths <= 0) {
      bar += ' ';
    } else {
      bar += has_blocks ? eighths[std::min(remaining_eighths, 8L) - 1] : "#";
    }
  }
  return bar;
}

std::string heading_line(const Scan& scan) {
  const std::uint64_t total = scan.histogram.total;
  return fmt::format("{}: {}{}{}, {}\n", scan.name(), format_count(total, "byte", "bytes"),
                     total < 1024 ? "" : " (" + format_size(total) + ")",
                     scan.file_count ? " in " + format_count(*scan.file_count, "file", "files") : "",
                     format_count(scan.histogram.by_frequency().size(), "byte value", "different byte values"));
}

std::string bar_chart(const Analysis& analysis) {
  const Histogram& histogram = analysis.scan.histogram;
  const std::vector<std::uint8_t> values = histogram.by_frequency();
  const std::size_t row_count = std::min(values.size(), max_chart_rows);

  std::string text;
  const auto add_row = [&](const std::string& byte, const std::string& count, const std::string& share,
                           const std::string& bar, const std::string& code) {
    text += fmt::format("  {:<6} {:>11} {:>6}  {}  {}", byte, count, share, bar, code);
    text.erase(text.find_last_not_of(' ') + 1).push_back('\n');
  };
  add_row("Byte", "Count", "Share", std::string(bar_columns, ' '), analysis.huffman ? "Huffman code" : "");

  std::uint64_t rest = histogram.total;
  for (const std::uint8_t byte : std::span{values}.first(row_count)) {
    const std::string hex = fmt::format("{:02x}", byte);
    const std::uint64_t count = histogram.counts[byte];

    add_row(byte_label(byte) == hex ? hex : hex + " " + byte_label(byte), std::to_string(count),
            format_share(count, histogram.total),
            terminal_bar(histogram.share_of(byte) / histogram.share_of(values[0])),
            analysis.huffman ? analysis.huffman->codes[byte] : "");
    rest -= count;
  }

  if (rest > 0) {
    add_row("others", std::to_string(rest), format_share(rest, histogram.total),
            format_count(values.size() - row_count, "more value", "more values"), "");
  }
  return text;
}

std::string bit_costs(const Analysis& analysis) {
  const Histogram& histogram = analysis.scan.histogram;
  const auto total = static_cast<double>(histogram.total);

  std::string text = fmt::format("  {:<26} {:>14} {:>12} {:>8}\n", "Byte by byte", "Bits", "Bits a byte", "Size");
  const auto add_row = [&](std::string_view name, double bits, int decimals) {
    text += fmt::format("  {:<26} {:>14.{}f} {:>12.3f} {:>7.1f}%\n", name, bits, decimals, bits / total,
                        100 * bits / (8 * total));
  };

  add_row("Uncoded", 8 * total, 0);
  add_row("Entropy", histogram.entropy() * total, 1);
  if (analysis.huffman) {
    add_row("Huffman without dictionary", static_cast<double>(analysis.huffman->data_bits), 0);
    add_row("Huffman with dictionary", static_cast<double>(analysis.huffman->total_bits()), 0);
  }
  return text;
}

std::string format_speed(double bytes_per_second) {
  const double megabytes = bytes_per_second / 1e6;
  return fmt::format("{:.{}f}", megabytes, megabytes < 10 ? 2 : 0);
}

}  // namespace

std::string trial_table(const Analysis& analysis) {
  const Scan& scan = analysis.scan;
  std::string text =
      fmt::format("  {:<19} {:>12} {:>8} {:>12} {:>12}\n", fmt::format("Codec, level {}", analysis.level), "Bytes",
                  "Size", "Encode MB/s", "Decode MB/s");

  for (const Trial& trial : analysis.trials) {
    const Measurement& result = trial.measurement;
    text += fmt::format("  {:<19} ", trial.is_reference ? trial.codec + " (zip -6)" : trial.codec);

    if (trial.outcome == TrialOutcome::measured) {
      text += fmt::format("{:>12} {:>8} {:>12} {:>12}\n", result.coded_bytes,
                          format_share(result.coded_bytes, scan.sample.size()),
                          format_speed(result.encode_bytes_per_second), format_speed(result.decode_bytes_per_second));
    } else {
      text += fmt::format("{}: {}\n", trial.outcome == TrialOutcome::declined ? "declined" : "failed", trial.cause);
    }
  }

  if (scan.is_sampled()) {
    text += fmt::format("  The codecs ran on a sample of {} ({}), taken evenly from all of the input.\n",
                        format_size(scan.sample.size()), format_share(scan.sample.size(), scan.histogram.total));
  }
  return text;
}

std::string text_report(const Analysis& analysis) {
  std::string text = heading_line(analysis.scan) + "\n";
  if (analysis.scan.histogram.total > 0) {
    text += bar_chart(analysis) + "\n" + bit_costs(analysis) + "\n" + trial_table(analysis) + "\n";
  }
  return text +
         fmt::format("  Recommendation: -c {}\n  {}\n", analysis.recommendation.codec, analysis.recommendation.reason);
}

}  // namespace coffret::cli

#include "analysis/analysis.hpp"
#include "console/chain_format.hpp"
#include "console/page_layout.hpp"
#include "console/quantities.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace coffret::cli {
namespace {

constexpr std::size_t max_chart_rows = 32;

// The parts of a line of the chart. The figures include the gap after them.
constexpr std::size_t chart_figure_columns = 29;
constexpr std::size_t chart_gap_columns = 2;
constexpr std::size_t min_chart_bar_columns = 8;
constexpr std::size_t max_chart_bar_columns = 32;
constexpr std::string_view code_heading = "Huffman code";

std::size_t report_columns(const PageLayout& page) {
  return page.terminal().is_terminal ? page.terminal().columns : std::string::npos;
}

/// A line of as many of these as fit. They are ASCII, and have their padding.
std::string fitted_cells(std::initializer_list<std::string> cells, const PageLayout& page) {
  std::string line;
  for (const std::string& cell : cells) {
    if (line.size() + cell.size() > report_columns(page)) {
      break;
    }
    line += cell;
  }
  return line + '\n';
}

struct ChartWidths {
  std::size_t bar_columns = 0;
  bool has_codes = false;
};

/// The bars shrink first, and then the codes go.
ChartWidths chart_widths(const Analysis& analysis, std::span<const std::uint8_t> values, const PageLayout& page) {
  std::size_t room = report_columns(page) - std::min(report_columns(page), chart_figure_columns);
  bool has_codes = false;

  if (analysis.huffman) {
    std::size_t code_columns = code_heading.size();
    for (const std::uint8_t byte : values) {
      code_columns = std::max(code_columns, analysis.huffman->codes[byte].size());
    }
    has_codes = room >= min_chart_bar_columns + chart_gap_columns + code_columns;
    room -= has_codes ? chart_gap_columns + code_columns : 0;
  }
  return {std::min(room, max_chart_bar_columns), has_codes};
}

/// Fills `bar_columns`, and shows something however small `fraction` is.
std::string terminal_bar(double fraction, std::size_t bar_columns, bool has_blocks) {
  constexpr std::array<std::string_view, 8> eighths{"▏", "▎", "▍", "▌", "▋", "▊", "▉", "█"};

  long remaining_eighths = std::max(1L, std::lround(fraction * static_cast<double>(bar_columns) * 8));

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

std::string heading_line(const InputSummary& input) {
  const std::uint64_t total = input.histogram.total;
  return fmt::format("{}: {}{}{}, {}", input.name(), format_count(total, "byte", "bytes"),
                     total < 1024 ? "" : " (" + format_size(total) + ")",
                     input.file_count ? " in " + format_count(*input.file_count, "file", "files") : "",
                     format_count(input.histogram.by_frequency().size(), "byte value", "different byte values"));
}

std::string bar_chart(const Analysis& analysis, const PageLayout& page) {
  const Histogram& histogram = analysis.input.histogram;
  const std::vector<std::uint8_t> values = histogram.by_frequency();
  const std::size_t row_count = std::min(values.size(), max_chart_rows);
  const ChartWidths widths = chart_widths(analysis, std::span{values}.first(row_count), page);

  std::string text;
  const auto add_row = [&](const std::string& byte, const std::string& count, const std::string& share,
                           const std::string& bar, std::string_view code) {
    text += fmt::format("  {:<6} {:>11} {:>6}  {}  {}", byte, count, share, bar, widths.has_codes ? code : "");
    text.erase(text.find_last_not_of(' ') + 1).push_back('\n');
  };
  add_row("Byte", "Count", "Share", std::string(widths.bar_columns, ' '), code_heading);

  std::uint64_t rest = histogram.total;
  for (const std::uint8_t byte : std::span{values}.first(row_count)) {
    const std::string hex = fmt::format("{:02x}", byte);
    const std::uint64_t count = histogram.counts[byte];

    add_row(byte_label(byte) == hex ? hex : hex + " " + byte_label(byte), std::to_string(count),
            format_share(count, histogram.total),
            terminal_bar(histogram.share_of(byte) / histogram.share_of(values[0]), widths.bar_columns,
                         page.terminal().takes_utf8),
            analysis.huffman ? analysis.huffman->codes[byte] : "");
    rest -= count;
  }

  if (rest > 0) {
    const std::string more = format_count(values.size() - row_count, "more value", "more values");
    const bool fits = chart_figure_columns + more.size() <= report_columns(page);
    add_row("others", std::to_string(rest), format_share(rest, histogram.total), fits ? more : "", "");
  }
  return text;
}

std::string bit_costs(const Analysis& analysis, const PageLayout& page) {
  const Histogram& histogram = analysis.input.histogram;
  const auto total = static_cast<double>(histogram.total);

  const auto line = [&page](std::string_view name, std::string_view bits, std::string_view rate,
                            std::string_view size) {
    return fitted_cells({fmt::format("  {:<26}", name), fmt::format(" {:>14}", bits), fmt::format(" {:>12}", rate),
                         fmt::format(" {:>8}", size)},
                        page);
  };

  std::string text = line("Byte by byte", "Bits", "Bits a byte", "Size");
  const auto add_row = [&](std::string_view name, double bits, int decimals) {
    text += line(name, fmt::format("{:.{}f}", bits, decimals), fmt::format("{:.3f}", bits / total),
                 fmt::format("{:.1f}%", 100 * bits / (8 * total)));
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

std::string auto_table(const Analysis& analysis, const PageLayout& page) {
  std::vector<ChoiceInfo> rows = analysis.automatic.choices;
  for (ChoiceInfo& row : rows) {
    row.kind.insert(0, "  ");
  }
  return choice_table(fmt::format("  Chosen by auto, level {}", analysis.level), rows, page);
}

}  // namespace

std::string trial_table(const Analysis& analysis) {
  const PageLayout page;
  std::size_t name_width = 19;
  for (const Trial& trial : analysis.trials) {
    name_width = std::max(name_width, trial.codec.size());
  }

  const auto line = [&](std::string_view codec, std::string_view bytes, std::string_view size, std::string_view encode,
                        std::string_view decode) {
    return fitted_cells({fmt::format("  {:<{}}", codec, name_width), fmt::format(" {:>12}", bytes),
                         fmt::format(" {:>8}", size), fmt::format(" {:>12}", encode), fmt::format(" {:>12}", decode)},
                        page);
  };

  const InputSummary& input = analysis.input;
  std::string text =
      line(fmt::format("Codec, level {}", analysis.level), "Bytes", "Size", "Encode MB/s", "Decode MB/s");

  for (const Trial& trial : analysis.trials) {
    const Measurement& result = trial.measurement;
    const std::string name = trial.is_reference ? trial.codec + " (zip -6)" : trial.codec;

    if (trial.outcome == TrialOutcome::measured) {
      text += line(name, std::to_string(result.coded_bytes), format_share(result.coded_bytes, input.sample.size()),
                   format_speed(result.encode_bytes_per_second), format_speed(result.decode_bytes_per_second));
    } else {
      text += fmt::format("  {:<{}} {}: {}\n", name, name_width,
                          trial.outcome == TrialOutcome::declined ? "declined" : "failed", trial.cause);
    }
  }

  if (input.is_sampled()) {
    text += page.paragraph(
        2, fmt::format("The codecs ran on a sample of {} ({}), taken evenly from all of the input.",
                       format_size(input.sample.size()), format_share(input.sample.size(), input.histogram.total)));
  }
  return text;
}

std::string text_report(const Analysis& analysis) {
  const PageLayout page;
  std::string text = page.paragraph(0, heading_line(analysis.input)) + "\n";
  if (analysis.input.histogram.total > 0) {
    text += bar_chart(analysis, page) + "\n" + bit_costs(analysis, page) + "\n" + trial_table(analysis) + "\n";
  }
  if (!analysis.automatic.choices.empty()) {
    text += auto_table(analysis, page) + "\n";
  }
  return text + "  Recommendation: -c " + analysis.recommendation.codec + "\n" +
         page.paragraph(2, analysis.recommendation.reason);
}

}  // namespace coffret::cli

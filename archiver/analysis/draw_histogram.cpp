#include "analysis/drawings.hpp"
#include "console/quantities.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace coffret::cli {
namespace {

constexpr double plot_left = 100;
constexpr double plot_right = SvgPage::width - SvgPage::margin;
constexpr double plot_top = 56;
constexpr double plot_bottom = 296;

/// The vertical axis, in percent of all bytes.
struct ShareAxis {
  bool is_logarithmic = false;
  std::vector<double> ticks;  ///< from the bottom of the plot to its top

  /// Steps of 1, 2 or 5 times a power of ten.
  static ShareAxis linear(double highest) {
    const double power = std::pow(10, std::floor(std::log10(highest / 5)));
    double step = power;
    for (const double factor : {2, 5, 10}) {
      step = highest > 5 * step ? factor * power : step;
    }

    ShareAxis axis{false, {0}};
    while (axis.ticks.back() < highest) {
      axis.ticks.push_back(step * static_cast<double>(axis.ticks.size()));
    }
    return axis;
  }

  static ShareAxis logarithmic(double lowest, double highest) {
    ShareAxis axis{true, {}};
    for (int exponent = static_cast<int>(std::ceil(std::log10(lowest))) - 1;
         axis.ticks.empty() || axis.ticks.back() < highest; ++exponent) {
      axis.ticks.push_back(std::pow(10, exponent));
    }
    return axis;
  }

  /// Logarithmic where a few values, such as the zeros of a program, would flatten all the others.
  static ShareAxis fitting(const Histogram& histogram) {
    const std::vector<std::uint8_t> values = histogram.by_frequency();
    const auto percent = [&](std::size_t rank) { return 100 * histogram.share_of(values[rank]); };

    const bool has_spikes = values.size() > 8 && percent(0) > 10 * percent(8);
    return has_spikes ? logarithmic(percent(values.size() - 1), percent(0)) : linear(percent(0));
  }

  double y_of(double percent) const {
    const double height = is_logarithmic ? std::log(percent / ticks.front()) / std::log(ticks.back() / ticks.front())
                                         : percent / ticks.back();
    return plot_bottom - height * (plot_bottom - plot_top);
  }
};

/// Where the bars go. Plain ASCII gets all of the width.
struct BarPlot {
  explicit BarPlot(const Histogram& counted) : histogram{counted}, axis{ShareAxis::fitting(counted)} {
    const std::vector<std::uint8_t> values = histogram.by_frequency();
    value_count = *std::max_element(values.begin(), values.end()) < 128 ? 128 : 256;
  }

  double pitch() const { return (plot_right - plot_left) / value_count; }
  double x_of(int byte) const { return plot_left + (byte + 0.5) * pitch(); }

  /// A value that occurs at all shows.
  Point top_of(std::uint8_t byte) const {
    return {x_of(byte), std::min(axis.y_of(100 * histogram.share_of(byte)), plot_bottom - 1.5)};
  }

  const Histogram& histogram;
  ShareAxis axis;
  int value_count = 0;
};

std::string_view colour_of_byte(std::uint8_t byte) {
  if (byte >= 0x80) {
    return colour::green;
  }
  return byte == ' ' || is_visible_ascii(byte) ? colour::blue : colour::orange;
}

void draw_axes(const BarPlot& plot, SvgPage& page) {
  const ShareAxis& axis = plot.axis;
  for (const double tick : axis.ticks) {
    const double y = axis.y_of(tick);
    page.line({plot_left, y}, {plot_right, y}, tick == axis.ticks.front() ? colour::muted : colour::grid);
    page.text({plot_left - 10, y}, fmt::format("{:g}%", tick), {.size = 11, .anchor = "end", .fill = colour::muted});
  }

  for (int byte = 0; byte < plot.value_count; byte += 16) {
    const double x = plot.x_of(byte);
    page.line({x, plot_bottom}, {x, plot_bottom + 5}, colour::muted);
    page.text({x, plot_bottom + 16}, fmt::format("0x{:02x}", byte),
              {.size = 11, .anchor = "middle", .fill = colour::muted, .is_monospace = true});
  }
}

/// Names each of the tallest bars whose label would touch no other bar or label.
void label_peaks(const BarPlot& plot, SvgPage& page) {
  constexpr std::size_t max_labels = 24;
  constexpr double label_height = 13;
  constexpr double character_width = 6.6;

  const std::vector<std::uint8_t> values = plot.histogram.by_frequency();
  std::vector<Point> labelled;

  for (const std::uint8_t byte : std::span{values}.first(std::min(values.size(), max_labels))) {
    const Point top = plot.top_of(byte);
    const double half_width = character_width * static_cast<double>(byte_label(byte).size()) / 2;

    const auto is_bar_in_the_way = [&](std::uint8_t other) {
      const Point other_top = plot.top_of(other);
      return std::abs(other_top.x - top.x) < half_width + plot.pitch() / 4 && other_top.y < top.y - 2;
    };
    const auto is_label_in_the_way = [&](Point other) {
      return std::abs(other.x - top.x) < half_width + character_width * 0.75 &&
             std::abs(other.y - top.y) < label_height;
    };

    if (std::none_of(values.begin(), values.end(), is_bar_in_the_way) &&
        std::none_of(labelled.begin(), labelled.end(), is_label_in_the_way)) {
      page.text({top.x, top.y - 9}, byte_label(byte), {.size = 11, .anchor = "middle", .is_monospace = true});
      labelled.push_back(top);
    }
  }
}

}  // namespace

void draw_histogram(const Histogram& histogram, SvgPage& page) {
  const BarPlot plot{histogram};

  page.start_band(plot_bottom + 48);
  page.text({SvgPage::margin, 16}, plot.axis.is_logarithmic ? "Byte histogram, logarithmic scale" : "Byte histogram",
            caption_style);
  page.legend({plot_right - 340, 16}, colour_of_byte(0), "control");
  page.legend({plot_right - 250, 16}, colour_of_byte('a'), "printable ASCII");
  page.legend({plot_right - 116, 16}, colour_of_byte(0x80), "0x80 and above");
  draw_axes(plot, page);

  for (const std::uint8_t byte : histogram.by_frequency()) {
    const Point top = plot.top_of(byte);
    const double bar_width = 0.8 * plot.pitch();

    page.start_tooltip(fmt::format("{}: {} ({})", byte_label(byte), histogram.counts[byte],
                                   format_share(histogram.counts[byte], histogram.total)));
    page.rectangle({top.x - bar_width / 2, top.y}, {bar_width, plot_bottom - top.y}, colour_of_byte(byte));
    page.end_tooltip();
  }
  label_peaks(plot, page);
}

}  // namespace coffret::cli

#include "analysis/analysis.hpp"
#include "analysis/drawings.hpp"
#include "console/quantities.hpp"

#include <fmt/core.h>

namespace coffret::cli {
namespace {

/// The end of a long path says the most.
std::string fit_title(const std::string& name) {
  constexpr std::size_t max_title_bytes = 80;
  if (name.size() <= max_title_bytes) {
    return name;
  }

  std::size_t start = name.size() - max_title_bytes;
  while ((name[start] & 0xc0) == 0x80) {  // inside a UTF-8 character
    ++start;
  }
  return "…" + name.substr(start);
}

std::string key_figures(const Analysis& analysis) {
  const Histogram& histogram = analysis.input.histogram;
  std::string text = fmt::format("{} · entropy {:.3f} bits a byte", format_count(histogram.total, "byte", "bytes"),
                                 histogram.entropy());

  if (analysis.huffman) {
    text += fmt::format(" · Huffman {} bits, {} with its dictionary", analysis.huffman->data_bits,
                        analysis.huffman->total_bits());
  }
  return text + " · recommended: " + analysis.recommendation.codec;
}

}  // namespace

void draw_report(const Analysis& analysis, SvgPage& page) {
  const Histogram& histogram = analysis.input.histogram;

  page.start_band(96);
  page.text({SvgPage::margin, 40}, fit_title(analysis.input.name()), {.size = 20, .is_bold = true});
  page.text({SvgPage::margin, 68}, histogram.total == 0 ? "Empty: there is nothing to draw." : key_figures(analysis),
            {.size = 14, .fill = colour::muted});

  if (histogram.total > 0) {
    draw_histogram(histogram, page);
    if (analysis.huffman) {
      draw_code_tree(histogram, *analysis.huffman, page);
    }
  }
}

}  // namespace coffret::cli

#include "analysis/svg.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

namespace coffret::cli {
namespace {

std::string escape_xml(std::string_view text) {
  using Escape = std::pair<std::string_view, std::string_view>;

  // U+FFFE and U+FFFF are valid UTF-8, but XML forbids them in any form.
  constexpr std::array<Escape, 5> escapes{{{"&", "&amp;"},
                                           {"<", "&lt;"},
                                           {">", "&gt;"},
                                           {"\xef\xbf\xbe", R"(\xef\xbf\xbe)"},
                                           {"\xef\xbf\xbf", R"(\xef\xbf\xbf)"}}};

  std::string escaped;
  while (!text.empty()) {
    const auto* found =
        std::find_if(escapes.begin(), escapes.end(), [&](const Escape& each) { return text.starts_with(each.first); });

    escaped += found == escapes.end() ? text.substr(0, 1) : found->second;
    text.remove_prefix(found == escapes.end() ? 1 : found->first.size());
  }
  return escaped;
}

}  // namespace

void SvgPage::start_band(double height) {
  body_ += fmt::format("{}<g transform='translate(0 {:.0f})'>\n", is_empty() ? "" : "</g>\n", height_);
  height_ += height;
}

void SvgPage::text(Point at, std::string_view content, const TextStyle& style) {
  // Renderers disagree on dominant-baseline, so the baseline is lowered by half a capital's height.
  body_ += fmt::format("<text x='{:.1f}' y='{:.1f}' font-size='{}' text-anchor='{}' fill='{}'", at.x,
                       at.y + 0.35 * style.size, style.size, style.anchor, style.fill);

  body_ += style.is_monospace ? " font-family='monospace'" : "";
  body_ += style.is_bold ? " font-weight='bold'" : "";
  if (style.turn_degrees != 0) {
    body_ += fmt::format(" transform='rotate({:.2f} {:.1f} {:.1f})'", style.turn_degrees, at.x, at.y);
  }
  body_ += ">" + escape_xml(content) + "</text>\n";
}

void SvgPage::rectangle(Point corner, Point size, std::string_view fill) {
  body_ += fmt::format("<rect x='{:.1f}' y='{:.1f}' width='{:.1f}' height='{:.1f}' fill='{}'/>\n", corner.x, corner.y,
                       size.x, size.y, fill);
}

void SvgPage::circle(Point centre, double radius, std::string_view fill, std::string_view stroke) {
  body_ += fmt::format("<circle cx='{:.1f}' cy='{:.1f}' r='{:.1f}' fill='{}' stroke='{}'/>\n", centre.x, centre.y,
                       radius, fill, stroke);
}

void SvgPage::line(Point from, Point to, std::string_view stroke) {
  path(fmt::format("M{:.1f} {:.1f}L{:.1f} {:.1f}", from.x, from.y, to.x, to.y), stroke, 1);
}

void SvgPage::path(std::string_view steps, std::string_view stroke, double stroke_width) {
  body_ += fmt::format("<path d='{}' fill='none' stroke='{}' stroke-width='{:.1f}'/>\n", steps, stroke, stroke_width);
}

void SvgPage::legend(Point at, std::string_view fill, std::string_view meaning) {
  rectangle({at.x, at.y - 5}, {10, 10}, fill);
  text({at.x + 16, at.y}, meaning, {.fill = colour::muted});
}

void SvgPage::start_tooltip(std::string_view content) {
  body_ += "<g><title>" + escape_xml(content) + "</title>\n";
}

void SvgPage::end_tooltip() {
  body_ += "</g>\n";
}

std::string SvgPage::document() const {
  return fmt::format(
      "<?xml version='1.0' encoding='UTF-8'?>\n"
      "<svg xmlns='http://www.w3.org/2000/svg' width='{0:.0f}' height='{1:.0f}' viewBox='0 0 {0:.0f} {1:.0f}' "
      "font-family='sans-serif' stroke-linejoin='round'>\n"
      "<rect width='100%' height='100%' fill='{2}'/>\n{3}{4}</svg>\n",
      width, height_, colour::paper, body_, is_empty() ? "" : "</g>\n");
}

}  // namespace coffret::cli

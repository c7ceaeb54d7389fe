// Writing SVG: a page of fixed width that grows downward, band by band.
#pragma once

#include <string>
#include <string_view>

namespace coffret::cli {

struct Point {
  double x = 0;
  double y = 0;
};

namespace colour {
inline constexpr std::string_view ink = "#1f2933";
inline constexpr std::string_view muted = "#616e7c";
inline constexpr std::string_view grid = "#dde2e8";
inline constexpr std::string_view blue = "#2b6cb0";
inline constexpr std::string_view orange = "#d9730d";
inline constexpr std::string_view green = "#2f8f6b";
inline constexpr std::string_view paper = "#ffffff";
}  // namespace colour

struct TextStyle {
  double size = 12;
  std::string_view anchor = "start";  ///< or "middle", or "end"
  std::string_view fill = colour::ink;
  bool is_monospace = false;
  bool is_bold = false;
  double turn_degrees = 0;
};

/// Coordinates count from the top left of the present band. Texts are printable, and are escaped here.
class SvgPage {
 public:
  static constexpr double width = 1200;
  static constexpr double margin = 40;

  void start_band(double height);

  /// `at.y` is the middle of the line's height.
  void text(Point at, std::string_view content, const TextStyle& style = {});

  void rectangle(Point corner, Point size, std::string_view fill);
  void circle(Point centre, double radius, std::string_view fill, std::string_view stroke = "none");
  void line(Point from, Point to, std::string_view stroke);

  /// `steps` is SVG path data.
  void path(std::string_view steps, std::string_view stroke, double stroke_width);

  /// A swatch and its meaning.
  void legend(Point at, std::string_view fill, std::string_view meaning);

  /// Until `end_tooltip`, what is drawn shows this under the pointer.
  void start_tooltip(std::string_view content);
  void end_tooltip();

  bool is_empty() const { return body_.empty(); }
  std::string document() const;

 private:
  std::string body_;
  double height_ = 0;
};

}  // namespace coffret::cli

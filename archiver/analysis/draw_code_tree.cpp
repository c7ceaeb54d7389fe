#include "analysis/drawings.hpp"
#include "analysis/tree_layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace coffret::cli {
namespace {

/// More leaves than this do not fit side by side, and go round a circle.
constexpr std::size_t max_upright_leaves = 110;

/// Up to this many have room for a disc and a share each.
constexpr std::size_t max_roomy_leaves = 36;

constexpr double tree_top = 60;
constexpr TextStyle depth_style{.size = 11, .anchor = "end", .fill = colour::muted};

/// The root at the top, and a row for each depth.
class UprightShape {
 public:
  UprightShape(std::size_t leaf_count, std::size_t max_depth)
      : max_depth_{max_depth},
        is_roomy_{leaf_count <= max_roomy_leaves},
        width_{std::min(room, 110 * static_cast<double>(leaf_count))} {}

  double height() const { return at(0, max_depth_).y + 60; }

  Point at(double place, std::size_t depth) const {
    const double row_height = is_roomy_ ? 48 : 30;
    return {left + (room - width_) / 2 + place * width_, tree_top + row_height * static_cast<double>(depth)};
  }

  void draw_depths(SvgPage& page) const {
    for (std::size_t depth = 0; depth <= max_depth_; ++depth) {
      const double y = at(0, depth).y;
      page.line({left, y}, {left + room, y}, colour::grid);
      page.text({left - 10, y}, fmt::format("{} {}", depth, depth == 1 ? "bit" : "bits"), depth_style);
    }
  }

  std::string edge_to(const TreeNode& node) const {
    const Point parent = at(node.parent_place, node.code.size() - 1);
    const Point child = at(node.place, node.code.size());
    return fmt::format("M{:.1f} {:.1f}H{:.1f}V{:.1f}", parent.x, parent.y, child.x, child.y);
  }

  void draw_leaf(const TreeNode& leaf, const std::string& label, SvgPage& page) const {
    const Point centre = at(leaf.place, leaf.code.size());
    if (!is_roomy_) {
      const bool is_wide = label.size() > 1;
      page.circle(centre, 2.5, colour::ink);
      page.text({centre.x, centre.y + (is_wide ? 14 : 12)}, label,
                {.size = is_wide ? 11.0 : 13.0,
                 .anchor = "middle",
                 .is_monospace = true,
                 .is_bold = !is_wide,
                 .turn_degrees = is_wide ? -90.0 : 0.0});
      return;
    }

    page.circle(centre, 12, colour::paper, colour::ink);
    page.text(centre, label, {.size = 13, .anchor = "middle", .is_monospace = true, .is_bold = true});
    page.text({centre.x, centre.y + 22}, fmt::format("{:.{}f}%", 100 * leaf.share, leaf.share < 0.0995 ? 1 : 0),
              {.size = 9, .anchor = "middle", .fill = colour::muted});
  }

 private:
  static constexpr double left = 100;
  static constexpr double room = SvgPage::width - SvgPage::margin - left;

  std::size_t max_depth_;
  bool is_roomy_;
  double width_;
};

/// The root in the middle, a ring for each depth, and the labels round the rim.
class RoundShape {
 public:
  explicit RoundShape(std::size_t max_depth) : max_depth_{max_depth} {}

  double height() const { return centre().y + rim_radius + label_room + 20; }

  Point at(double place, std::size_t depth) const { return polar(place, radius_of(depth)); }

  void draw_depths(SvgPage& page) const {
    for (std::size_t depth = 1; depth <= max_depth_; ++depth) {
      page.circle(centre(), radius_of(depth), "none", colour::grid);
    }

    double labelled_radius = 0;
    for (std::size_t depth = 1; depth <= max_depth_; ++depth) {
      if (radius_of(depth) > labelled_radius + 14) {
        labelled_radius = radius_of(depth);
        const Point label{centre().x, centre().y - labelled_radius};
        page.circle(label, 7, colour::paper);
        page.text(label, std::to_string(depth), {.size = 10, .anchor = "middle", .fill = colour::muted});
      }
    }
    page.text({centre().x, centre().y - rim_radius - 18}, "bits",
              {.size = 11, .anchor = "middle", .fill = colour::muted});
  }

  /// A parent lies midway between its children, so no arc reaches half a turn.
  std::string edge_to(const TreeNode& node) const {
    const std::size_t depth = node.code.size();
    const Point parent = at(node.parent_place, depth - 1);
    const Point corner = at(node.place, depth - 1);
    const Point child = at(node.place, depth);

    return fmt::format("M{0:.1f} {1:.1f}A{2:.1f} {2:.1f} 0 0 {3:d} {4:.1f} {5:.1f}L{6:.1f} {7:.1f}", parent.x, parent.y,
                       radius_of(depth - 1), node.place > node.parent_place, corner.x, corner.y, child.x, child.y);
  }

  void draw_leaf(const TreeNode& leaf, const std::string& label, SvgPage& page) const {
    const Point tip = at(leaf.place, leaf.code.size());
    page.line(tip, polar(leaf.place, rim_radius + 6), colour::grid);
    page.circle(tip, 2.5 + 4 * leaf.share, colour::ink);

    // A single character stays upright, or "-" and "|" could not be told apart.
    const bool is_on_the_left = leaf.place > 0.5;
    const double turn_degrees = degrees_of(leaf.place) + (is_on_the_left ? 180 : 0);
    page.text(polar(leaf.place, rim_radius + 20), label,
              {.size = 11,
               .anchor = "middle",
               .is_monospace = true,
               .is_bold = label.size() == 1,
               .turn_degrees = label.size() == 1 ? 0 : turn_degrees});
  }

 private:
  static constexpr double rim_radius = 510;
  static constexpr double label_room = 32;

  /// The leaves leave this much free at the top, for the numbers of the rings.
  static constexpr double gap_degrees = 8;

  static double degrees_of(double place) { return -90 + gap_degrees / 2 + place * (360 - gap_degrees); }

  static Point centre() { return {SvgPage::width / 2, tree_top + label_room + rim_radius - 10}; }

  /// The inner rings are wider, so that a few rare bytes with long codes do not crush the common ones.
  double radius_of(std::size_t depth) const {
    return rim_radius * std::log1p(static_cast<double>(depth) / 3) / std::log1p(static_cast<double>(max_depth_) / 3);
  }

  static Point polar(double place, double radius) {
    const double angle = degrees_of(place) * std::numbers::pi / 180;
    return {centre().x + radius * std::cos(angle), centre().y + radius * std::sin(angle)};
  }

  std::size_t max_depth_;
};

template <class Shape>
void draw_tree_as(const Shape& shape, const std::vector<TreeNode>& nodes, SvgPage& page) {
  const double right = SvgPage::width - SvgPage::margin;

  page.start_band(shape.height());
  page.text({SvgPage::margin, 16}, "Huffman code tree", caption_style);
  page.legend({right - 390, 16}, colour::blue, "bit 0");
  page.legend({right - 325, 16}, colour::orange, "bit 1");
  page.text({right, 16}, "a thicker branch carries more of the input", {.anchor = "end", .fill = colour::muted});
  shape.draw_depths(page);

  for (const TreeNode& node : nodes) {
    if (!node.code.empty()) {
      page.path(shape.edge_to(node), node.code.back() == '0' ? colour::blue : colour::orange,
                1 + 6 * std::sqrt(node.share));
    }
  }

  page.circle(shape.at(nodes.back().place, 0), 7, colour::paper, colour::ink);
  for (const TreeNode& node : nodes) {
    if (node.byte) {
      const std::string label = byte_label(*node.byte);
      page.start_tooltip(fmt::format("{} = {}", label, node.code.empty() ? "no bits" : node.code));
      shape.draw_leaf(node, label, page);
      page.end_tooltip();
    }
  }
}

}  // namespace

void draw_code_tree(const Histogram& histogram, const HuffmanCost& huffman, SvgPage& page) {
  const std::vector<TreeNode> nodes = lay_out_tree(histogram, huffman);
  const std::size_t leaf_count = histogram.by_frequency().size();

  std::size_t max_depth = 0;
  for (const TreeNode& node : nodes) {
    max_depth = std::max(max_depth, node.code.size());
  }

  if (leaf_count <= max_upright_leaves) {
    draw_tree_as(UprightShape{leaf_count, max_depth}, nodes, page);
  } else {
    draw_tree_as(RoundShape{max_depth}, nodes, page);
  }
}

}  // namespace coffret::cli

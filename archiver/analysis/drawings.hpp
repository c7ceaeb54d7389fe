// The two pictures of --svg. Each adds a band to the page, and needs a histogram that is not empty.
#pragma once

#include "analysis/histogram.hpp"
#include "analysis/huffman_cost.hpp"
#include "analysis/svg.hpp"

namespace coffret::cli {

inline constexpr TextStyle caption_style{.size = 15, .is_bold = true};

void draw_histogram(const Histogram& histogram, SvgPage& page);
void draw_code_tree(const Histogram& histogram, const HuffmanCost& huffman, SvgPage& page);

}  // namespace coffret::cli

// Finding the runs of a block.
#pragma once

#include <coffret/plugin.hpp>

#include "rle/kernels.hpp"

namespace coffret::rle {

struct Run {
  std::size_t offset_bytes;
  std::size_t size_bytes;
};

/// The shortest runs that save more than a token, even when their value has to be a literal.
constexpr RunRule worthwhile_runs(std::size_t width_bytes) {
  return {width_bytes, width_bytes == 1 ? 4U : width_bytes == 2 ? 3U : 2U};
}

/// Calls `visit` with each run of `block`, whole and in order. Elements are counted from the block's start, and the
/// block has at most COFFRET_PLUGIN_MAX_BLOCK_BYTES.
template <class Visit>
void for_each_run(const Kernels& kernels, plugin::Input block, RunRule rule, Visit&& visit) {
  // The marks of a run stop this far before its end.
  const std::size_t unmarked_bytes = (rule.min_elements - 1) * rule.width_bytes;
  const std::size_t whole_bytes = block.size() - block.size() % rule.width_bytes;
  if (whole_bytes <= unmarked_bytes) {
    return;
  }

  // Edges alternate between opening and closing. An unpaired one waits at the front for the next step.
  std::array<std::uint32_t, 1 + scan_step_bytes + 1> edges;
  std::size_t edge_count = 0;

  for (Scan scan{block.data(), 0, whole_bytes - unmarked_bytes, rule, false}; scan.begin <= scan.limit;
       scan.begin += scan_step_bytes) {
    edge_count += kernels.find_edges(scan, edges.data() + edge_count);
    for (std::size_t edge = 0; edge + 1 < edge_count; edge += 2) {
      visit(Run{edges[edge], edges[edge + 1] - edges[edge] + unmarked_bytes});
    }

    scan.follows_mark = edge_count % 2 == 1;
    if (scan.follows_mark) {
      edges[0] = edges[edge_count - 1];
    }
    edge_count %= 2;
  }
}

}  // namespace coffret::rle

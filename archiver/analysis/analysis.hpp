// All that is known of one input, and the three ways to show it.
#pragma once

#include "analysis/auto_trial.hpp"
#include "analysis/huffman_cost.hpp"
#include "analysis/input_summary.hpp"
#include "analysis/recommendation.hpp"
#include "analysis/svg.hpp"
#include "analysis/trial.hpp"
#include "console/json_line.hpp"

namespace coffret::cli {

struct Analysis {
  InputSummary input;
  std::optional<HuffmanCost> huffman;  ///< unless that plugin is missing
  int level = default_level;
  std::vector<Trial> trials;
  AutoTrial automatic{};  ///< without choices if it has not run
  Recommendation recommendation;
};

std::string text_report(const Analysis& analysis);

/// One line.
std::string json_report(const Analysis& analysis);

/// The part of each report that compares the codecs.
std::string trial_table(const Analysis& analysis);
std::vector<JsonLine> json_trials(const std::vector<Trial>& trials);

void draw_report(const Analysis& analysis, SvgPage& page);

}  // namespace coffret::cli

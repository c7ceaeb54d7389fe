#include "analysis/analysis.hpp"
#include "console/chain_format.hpp"
#include "console/json_line.hpp"

#include <fmt/core.h>

#include <cmath>

namespace coffret::cli {
namespace {

std::vector<JsonLine> json_histogram(const Analysis& analysis) {
  std::vector<JsonLine> rows;
  for (const std::uint8_t byte : analysis.input.histogram.by_frequency()) {
    JsonLine& row = rows.emplace_back().number("byte", byte).number("count", analysis.input.histogram.counts[byte]);
    if (analysis.huffman) {
      row.text("code", analysis.huffman->codes[byte]);
    }
  }
  return rows;
}

}  // namespace

std::vector<JsonLine> json_trials(const std::vector<Trial>& trials) {
  std::vector<JsonLine> rows;
  for (const Trial& trial : trials) {
    JsonLine& row = rows.emplace_back().text("codec", trial.codec).boolean("reference", trial.is_reference);

    if (trial.outcome == TrialOutcome::measured) {
      row.text("outcome", "measured")
          .number("bytes", trial.measurement.coded_bytes)
          .number("encode_bytes_per_second", std::llround(trial.measurement.encode_bytes_per_second))
          .number("decode_bytes_per_second", std::llround(trial.measurement.decode_bytes_per_second));
    } else {
      row.text("outcome", trial.outcome == TrialOutcome::declined ? "declined" : "failed").text("cause", trial.cause);
    }
  }
  return rows;
}

std::string json_report(const Analysis& analysis) {
  const InputSummary& input = analysis.input;

  JsonLine json;
  json.text("path", input.path).number("bytes", input.histogram.total);
  if (input.file_count) {
    json.number("files", *input.file_count);
  }
  if (analysis.huffman) {
    json.number("huffman_bits", analysis.huffman->data_bits)
        .number("huffman_bits_with_dictionary", analysis.huffman->total_bits());
  }

  return json.real("entropy", input.histogram.entropy())
      .text("recommendation", analysis.recommendation.codec)
      .text("reason", analysis.recommendation.reason)
      .boolean("sampled", input.is_sampled())
      .number("trial_bytes", input.sample.size())
      .number("level", analysis.level)
      .objects("trials", json_trials(analysis.trials))
      .objects("choices", json_choices(analysis.automatic.choices))
      .objects("histogram", json_histogram(analysis))
      .line();
}

}  // namespace coffret::cli

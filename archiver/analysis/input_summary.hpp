// What `analyze` learns by reading its input once: how often each byte occurs, and a sample to try the codecs on.
#pragma once

#include "analysis/histogram.hpp"

#include <optional>
#include <string>

namespace coffret::cli {

class Console;

struct InputSummary {
  std::string path;
  std::optional<std::uint64_t> file_count;  ///< for a directory
  Histogram histogram;
  Bytes sample;

  /// Printable.
  std::string name() const;

  bool is_sampled() const { return sample.size() < histogram.total; }
};

/// Reads a file, standard input for "-", or the regular files below a directory, end to end in the order of their
/// names. Shows its progress, and names what it cannot read. Nothing if that is `path` itself.
std::optional<InputSummary> summarize_input(const std::string& path, std::size_t sample_budget_bytes, Console& console);

}  // namespace coffret::cli

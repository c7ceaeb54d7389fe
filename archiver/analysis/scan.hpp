// The one pass over the input.
#pragma once

#include "analysis/histogram.hpp"

#include <functional>
#include <optional>
#include <string>

namespace coffret {
class Error;
}

namespace coffret::cli {

struct Scan {
  std::string path;
  std::optional<std::uint64_t> file_count;  ///< for a directory
  Histogram histogram;
  Bytes sample;

  /// Printable.
  std::string name() const;

  bool is_sampled() const { return sample.size() < histogram.total; }
};

/// Hears of what cannot be read below a directory. The error names it.
using SkipHandler = std::function<void(const Error&)>;

/// Reads a file, standard input for "-", or the regular files below a directory, end to end in the order of their
/// names. Throws if `path` itself cannot be read.
Scan scan_input(const std::string& path, std::size_t sample_budget_bytes, const SkipHandler& on_skip);

}  // namespace coffret::cli

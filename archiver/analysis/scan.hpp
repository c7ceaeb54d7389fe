// The one pass over the input.
#pragma once

#include "analysis/histogram.hpp"

#include <optional>
#include <string>

namespace coffret::cli {

class Console;

struct Scan {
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
std::optional<Scan> scan_input(const std::string& path, std::size_t sample_budget_bytes, Console& console);

}  // namespace coffret::cli

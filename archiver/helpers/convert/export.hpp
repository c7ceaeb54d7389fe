// The conversion of a Coffret archive to a tar or zip file.
#pragma once

#include <coffret/reader.hpp>

#include "output_format.hpp"
#include "report.hpp"

#include <optional>

namespace coffret::cli {

struct ExportOptions {
  OutputFormat format;
  std::optional<unsigned> level;    ///< by default, the compressor's own
  std::optional<unsigned> threads;  ///< for xz and zstd; by default, one
};

/// Writes every entry of the version that is read.
ReadSummary export_entries(const Reader& reader, Sink& output, const ExportOptions& options, ConversionReport& report);

}  // namespace coffret::cli

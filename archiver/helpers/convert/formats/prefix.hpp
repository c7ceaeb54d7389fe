// Telling an archive behind a prefix, as in a self-extractor, from a member of an archive whose start is damaged.
// Converting the member in place of the archive that holds it would be a wrong result.
#pragma once

#include "report.hpp"
#include "streams/random_access.hpp"

#include <optional>

namespace coffret::cli {

/// For an archive that lies in `file` from `start` to `end`, if its format states an end. Throws if it is plainly a
/// member of another, and reports it if it may be one.
void check_prefix(const RandomAccessSource& file, std::uint64_t start, std::optional<std::uint64_t> end,
                  ConversionReport& report);

}  // namespace coffret::cli

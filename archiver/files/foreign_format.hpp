// Telling other archive formats by their magic numbers.
#pragma once

#include "files/lookahead.hpp"

#include <string_view>

namespace coffret::cli {

/// Such as "a zip archive"; empty if the format is not known.
std::string_view foreign_format(Lookahead& input);

bool is_coffret(Lookahead& input);
bool is_gzip(Lookahead& input);
bool is_zip(Lookahead& input);
bool is_empty_zip(Lookahead& input);
bool is_7z(Lookahead& input);

/// Any tar since 1988: ustar, pax or GNU.
bool is_ustar(Lookahead& input);

}  // namespace coffret::cli

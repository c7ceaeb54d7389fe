// A difference as a line of `diff`, with its line end, and the words for its parts.
#pragma once

#include <coffret/compare.hpp>

#include "console/page_layout.hpp"

#include <array>
#include <string>
#include <string_view>

namespace coffret::cli {

// In the order of the enumerations.
inline constexpr std::array<std::string_view, 4> change_words{"added", "removed", "changed", "metadata"};
inline constexpr std::array<std::string_view, 9> aspect_words{"type",  "content", "target", "device", "mode",
                                                              "owner", "time",    "xattrs", "links"};

std::string difference_line(const Difference& difference, const PageLayout& page);
std::string difference_json_line(const Difference& difference);

}  // namespace coffret::cli

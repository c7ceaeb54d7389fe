// An entry as a line of `list`, with its line end.
#pragma once

#include <coffret/entry.hpp>

#include <string>

namespace coffret::cli {

/// "2026-01-31 23:59:59", in the local zone.
std::string local_time_text(std::int64_t seconds);

std::string long_line(const Entry& entry);
std::string json_line(const Entry& entry);

}  // namespace coffret::cli

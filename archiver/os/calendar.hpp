// Dates, where the standard library has no portable way.
#pragma once

#include <cstdint>
#include <ctime>
#include <optional>
#include <string>

namespace coffret::cli::os {

/// In the user's time zone. Empty if the year is out of range. `seconds` count from 1970.
std::optional<std::tm> local_time(std::int64_t seconds);

/// The seconds since 1970 of a text that starts like 2020-01-31T12:00:00, in UTC.
std::optional<std::int64_t> parse_utc_time(const std::string& text);

}  // namespace coffret::cli::os

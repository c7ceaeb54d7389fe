// Sizes, shares, times and counts, as people type and read them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace coffret::cli {

/// "4096", "4K", "4KiB", "4 kb", "4Ki", "1.5M" or "1,5 M". Every unit is a power of 1024.
std::optional<std::uint64_t> parse_size(std::string_view text);

/// "5", "5%", "2.5 %" or "2,5".
std::optional<double> parse_percent(std::string_view text);

/// "512 B" or "1.5 MiB".
std::string format_size(std::uint64_t bytes);

/// `part` as a percentage of `whole`; "-" if that is 0.
std::string format_share(std::uint64_t part, std::uint64_t whole);

/// "0:07" or "1:02:03", rounded up.
std::string format_clock(double seconds);

/// "0.04 s", "12.3 s" or "2 min 5 s".
std::string format_duration(double seconds);

/// "1 entry" or "2 entries".
std::string format_count(std::uint64_t count, std::string_view one, std::string_view many);

}  // namespace coffret::cli

// An entry as a line of `list`, with its line end.
#pragma once

#include <coffret/entry.hpp>

#include "console/json_line.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace coffret::cli {

/// "2026-01-31 23:59:59", in the local zone.
std::string local_time_text(std::int64_t seconds);

std::string_view type_word(EntryType type);

/// "user/group", by number where there is no name. Printable.
std::string owner_text(const std::optional<Owner>& owner);

JsonLine json_object(const Entry& entry);

std::string long_line(const Entry& entry);
std::string json_line(const Entry& entry);

}  // namespace coffret::cli

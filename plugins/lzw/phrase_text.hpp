// A phrase in double quotes, with escapes for all that is not printable ASCII (lzw.md, "Text form").
#pragma once

#include <coffret/plugin.hpp>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace coffret::lzw {

std::string quote(plugin::Input phrase);

/// Removes a quoted phrase from the start of `text`, or throws.
std::vector<std::uint8_t> take_quoted(std::string_view& text);

}  // namespace coffret::lzw

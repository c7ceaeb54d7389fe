// Showing names, which are any bytes, to people.
#pragma once

#include <coffret/export.h>

#include <string>
#include <string_view>

namespace coffret {

/// Valid UTF-8 on one line that no terminal acts on. Backslashes are doubled; control characters, direction overrides
/// and bytes that are not UTF-8 become `\n`, `\t`, `\r` or `\xNN`. Different names never look the same.
COFFRET_API std::string printable(std::string_view name);

COFFRET_API bool is_valid_utf8(std::string_view text);

}  // namespace coffret

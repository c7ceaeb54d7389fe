// One spelling for a name that Unicode can spell in two ways.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace coffret {

/// Such a text has only one form.
inline bool is_ascii(std::string_view text) {
  return std::all_of(text.begin(), text.end(), [](char byte) { return (byte & 0x80) == 0; });
}

/// Unicode's composed form (NFC) of each part of the path that is UTF-8.
std::string composed_form(std::string_view path);

}  // namespace coffret

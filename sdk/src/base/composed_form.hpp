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

/// Whether this UTF-8 text is in that form. It leaves no copy in memory, so the text may be a secret.
bool is_composed(std::string_view text);

}  // namespace coffret

// Bringing the names of foreign archives to UTF-8. Nothing here changes a name's Unicode normal form.
#pragma once

#include "os/encodings.hpp"

#include <optional>
#include <string>
#include <string_view>

namespace coffret::cli {

/// For names whose archive does not state their encoding.
class NameDecoder {
 public:
  /// Throws a UsageError if iconv does not know the encoding. Without one, names stay the bytes that they are.
  explicit NameDecoder(std::optional<std::string> encoding);

  const std::optional<std::string>& encoding() const { return encoding_; }

  /// Throws a UsageError if the name is not valid in the encoding.
  std::string decoded(std::string_view name) const;

  [[noreturn]] void refuse_name() const;

 private:
  std::optional<std::string> encoding_;
  std::optional<os::EncodingConverter> converter_;
};

bool is_ascii(std::string_view text);

/// Windows allows half of a surrogate pair in a name; it is coded as if it were a character.
std::string utf8_from_utf16(std::u16string_view text);

/// Little-endian. A byte that is not part of valid UTF-8 is taken as Latin-1.
std::string utf16_bytes_from_utf8(std::string_view text);

}  // namespace coffret::cli

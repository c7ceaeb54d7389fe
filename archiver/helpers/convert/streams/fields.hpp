// The fields of a binary header, one after another. Bounds are checked here, so that parsers need not.
#pragma once

#include "streams/stream.hpp"

#include <string_view>

namespace coffret::cli {

/// It views bytes that the caller keeps alive. Numbers are little-endian.
class Fields {
 public:
  explicit Fields(std::string_view bytes) : rest_{bytes} {}

  std::string_view rest() const { return rest_; }
  bool empty() const { return rest_.empty(); }

  std::string_view take(std::uint64_t count) {
    if (count > rest_.size()) {
      throw damage("a header is cut short");
    }

    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  /// Of up to eight bytes.
  std::uint64_t number(std::size_t size_bytes) {
    const std::string_view bytes = take(size_bytes);
    std::uint64_t value = 0;
    for (std::size_t at = size_bytes; at > 0; --at) {
      value = value << 8 | static_cast<std::uint8_t>(bytes[at - 1]);
    }
    return value;
  }

  std::uint8_t u8() { return static_cast<std::uint8_t>(number(1)); }
  std::uint16_t u16() { return static_cast<std::uint16_t>(number(2)); }
  std::uint32_t u32() { return static_cast<std::uint32_t>(number(4)); }
  std::uint64_t u64() { return number(8); }

 private:
  std::string_view rest_;
};

inline std::string up_to_nul(std::string_view field) {
  return std::string{field.substr(0, field.find('\0'))};
}

inline std::uint64_t big_endian(std::string_view bytes) {
  std::uint64_t value = 0;
  for (const char byte : bytes) {
    value = value << 8 | static_cast<std::uint8_t>(byte);
  }
  return value;
}

/// The bytes of a number, for a header that is being made.
inline std::string little_endian(std::uint64_t value, std::size_t size_bytes) {
  std::string bytes;
  for (; bytes.size() < size_bytes; value >>= 8) {
    bytes += static_cast<char>(value);
  }
  return bytes;
}

}  // namespace coffret::cli

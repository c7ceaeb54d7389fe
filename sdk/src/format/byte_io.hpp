// The number and string encodings of the format (container.md, "Notation").
#pragma once

#include <coffret/bytes.hpp>
#include <coffret/error.hpp>

#include "format/limits.hpp"

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>

namespace coffret::format {

[[noreturn]] inline void fail_damaged(std::string_view cause) {
  throw Error{ErrorCode::damaged, std::string{cause}};
}

class ByteWriter {
 public:
  template <std::unsigned_integral Number>
  void fixed(Number number) {
    for (std::size_t position = 0; position < sizeof number; ++position) {
      bytes_.push_back(static_cast<std::uint8_t>(number >> (8 * position)));
    }
  }

  void varint(std::uint64_t number) {
    for (; number >= 0x80; number >>= 7) {
      bytes_.push_back(static_cast<std::uint8_t>(number | 0x80));
    }
    bytes_.push_back(static_cast<std::uint8_t>(number));
  }

  /// Writes `number - base`, modulo 2^64, so that small steps either way are short.
  void delta(std::uint64_t number, std::uint64_t base) {
    const std::uint64_t step = number - base;
    varint(step << 1 ^ (0 - (step >> 63)));
  }

  void raw(ByteView bytes) { bytes_.insert(bytes_.end(), bytes.begin(), bytes.end()); }

  void sized(ByteView bytes) {
    varint(bytes.size());
    raw(bytes);
  }

  void string(std::string_view text) { sized(view_as_bytes(text)); }

  void terminated(std::string_view text) {
    raw(view_as_bytes(text));
    bytes_.push_back(0);
  }

  ByteView view() const { return bytes_; }
  Bytes take() { return std::move(bytes_); }

 private:
  Bytes bytes_;
};

/// The bytes of any struct of the format.
template <class Record>
Bytes serialized(const Record& record) {
  ByteWriter out;
  record.write(out);
  return out.take();
}

/// Checks every bound, so that parsers need not. Throws ErrorCode::damaged.
class ByteReader {
 public:
  explicit ByteReader(ByteView bytes) : rest_{bytes} {}

  ByteView raw(std::uint64_t size) {
    if (size > rest_.size()) {
      fail_damaged("a field runs past the end of its data");
    }

    const ByteView taken = rest_.first(size);
    rest_ = rest_.subspan(size);
    return taken;
  }

  void fill(ByteSpan field) { std::ranges::copy(raw(field.size()), field.begin()); }

  template <std::unsigned_integral Number>
  Number fixed() {
    const ByteView bytes = raw(sizeof(Number));
    std::uint64_t number = 0;
    for (std::size_t position = 0; position < sizeof(Number); ++position) {
      number |= std::uint64_t{bytes[position]} << (8 * position);
    }
    return static_cast<Number>(number);
  }

  std::uint64_t varint() {
    const auto first = fixed<std::uint8_t>();
    return first < 0x80 ? first : long_varint(first);
  }

  std::uint32_t varint32() { return narrow(varint()); }

  /// A count or a size, checked before anything is allocated for it.
  std::size_t limited(std::uint64_t limit, std::string_view what) {
    const std::uint64_t number = varint();
    check_limit(number, limit, what);
    return number;
  }

  std::uint64_t delta(std::uint64_t base) {
    const std::uint64_t coded = varint();
    return base + (coded >> 1 ^ (0 - (coded & 1)));
  }

  std::uint32_t delta32(std::uint64_t base) { return narrow(delta(base)); }

  ByteView sized() { return raw(varint()); }

  std::string_view string(std::uint64_t max_bytes, std::string_view what) {
    return view_as_text(raw(limited(max_bytes, what)));
  }

  /// The bytes up to the next zero, which is skipped.
  std::string_view terminated() {
    const std::string_view text = view_as_text(raw(std::min(view_as_text(rest_).find('\0'), rest_.size())));
    raw(1);
    return text;
  }

  ByteView rest() { return raw(rest_.size()); }
  bool at_end() const { return rest_.empty(); }

  void expect_end() const {
    if (!at_end()) {
      fail_damaged("bytes are left over after the last field");
    }
  }

 private:
  std::uint64_t long_varint(std::uint8_t first) {
    std::uint64_t number = first & 0x7FU;
    for (unsigned shift = 7;; shift += 7) {
      const auto byte = fixed<std::uint8_t>();
      if (byte == 0 || (shift == 63 && byte > 1)) {
        fail_damaged("a number is not well formed");
      }

      number |= std::uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) {
        return number;
      }
    }
  }

  static std::uint32_t narrow(std::uint64_t number) {
    if (number > std::numeric_limits<std::uint32_t>::max()) {
      fail_damaged("a number does not fit its 32 bits");
    }
    return static_cast<std::uint32_t>(number);
  }

  ByteView rest_;
};

}  // namespace coffret::format

// A binary arithmetic coder (format-spec/bwt.md, "Coded bits").
//
// Both classes have the same code(), which returns the bit. So one model, a template, serves both directions: it passes
// the bit that it would write, which the decoder ignores, and goes on with the bit that it gets back.
#pragma once

#include <coffret/plugin.hpp>

namespace coffret::bwt {

/// A probability is 1 to 65535, in units of 2^-16.
inline constexpr unsigned probability_bits = 16;

class RangeEncoder {
 public:
  explicit RangeEncoder(plugin::Output output) : output_{output} {}

  [[gnu::always_inline]] bool code(std::uint32_t probability_of_one, bool bit) {
    const std::uint64_t split = (range_ >> probability_bits) * probability_of_one;
    if (bit) {
      range_ = split;
    } else {
      range_ -= split;
      low_ += split;
      has_carry_ |= low_ < split;
    }

    if (range_ >> 32 == 0) [[unlikely]] {
      shift_word();
    }
    return bit;
  }

  bool has_overflowed() const { return size_bytes_ > output_.size(); }

  /// The size of the stream, or nothing if the output was too small for it.
  std::optional<std::size_t> finish() {
    shift_word();
    shift_word();
    return has_overflowed() ? std::nullopt : std::optional{size_bytes_};
  }

 private:
  [[gnu::always_inline]] void shift_word() {
    if (size_bytes_ + 4 <= output_.size()) {
      // The whole number stays below 1, so a carry stops within the bytes that have been written.
      for (std::size_t position = size_bytes_; has_carry_; --position) {
        has_carry_ = ++output_[position - 1] == 0;
      }
      for (std::size_t byte = 0; byte < 4; ++byte) {
        output_[size_bytes_ + byte] = static_cast<std::uint8_t>(low_ >> (56 - 8 * byte));
      }
    }

    size_bytes_ += 4;
    low_ <<= 32;
    range_ <<= 32;
  }

  plugin::Output output_;
  std::size_t size_bytes_ = 0;
  std::uint64_t low_ = 0;
  std::uint64_t range_ = UINT64_MAX;
  bool has_carry_ = false;
};

class RangeDecoder {
 public:
  /// More may follow the stream in `input`.
  explicit RangeDecoder(plugin::Input input) : rest_{input} {
    shift_word();
    shift_word();
    if (offset_ == UINT64_MAX) {
      plugin::fail_corrupt("coded bits start with eight bytes of 0xff");
    }
  }

  [[gnu::always_inline]] bool code(std::uint32_t probability_of_one, bool /*unknown*/) {
    const std::uint64_t split = (range_ >> probability_bits) * probability_of_one;
    const bool bit = offset_ < split;
    if (bit) {
      range_ = split;
    } else {
      range_ -= split;
      offset_ -= split;
    }

    if (range_ >> 32 == 0) [[unlikely]] {
      shift_word();
      range_ <<= 32;
    }
    return bit;
  }

  /// Returns what follows the stream.
  plugin::Input finish() const {
    if (offset_ != 0) {
      plugin::fail_corrupt("coded bits do not end where their content does");
    }
    return rest_;
  }

 private:
  [[gnu::always_inline]] void shift_word() {
    if (rest_.size() < 4) {
      plugin::fail_corrupt("the block ends within its coded bits");
    }

    for (const std::uint8_t byte : rest_.first<4>()) {
      offset_ = offset_ << 8 | byte;
    }
    rest_ = rest_.subspan(4);
  }

  plugin::Input rest_;
  std::uint64_t offset_ = 0;
  std::uint64_t range_ = UINT64_MAX;
};

}  // namespace coffret::bwt

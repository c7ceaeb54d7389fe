// Codes <-> bytes that leave or arrive in pieces, in either bit order.
#pragma once

#include "lzw/codes.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace coffret::lzw {

/// Which end of a byte is filled first, and with which end of a code.
enum class BitOrder { lowest_first, highest_first };

class CodePacker {
 public:
  explicit CodePacker(BitOrder order) : order_{order} {}

  void add(std::span<const Code> codes, unsigned bits);
  void add_zeros(std::size_t bits);

  std::uint64_t total_bits() const { return total_bits_; }

  /// Removes the finished bytes. They stay valid until more is added.
  plugin::Input take_bytes();

 private:
  template <BitOrder Order>
  void add_in_order(std::span<const Code> codes, unsigned bits);

  BitOrder order_;
  std::vector<std::uint8_t> bytes_;
  std::size_t finished_bytes_ = 0;
  std::uint32_t unfinished_ = 0;  ///< holds the last total_bits_ % 8 bits at its low end
  std::uint64_t total_bits_ = 0;
};

class CodeUnpacker {
 public:
  explicit CodeUnpacker(BitOrder order) : order_{order} {}

  void add(plugin::Input bytes);

  std::size_t bits_left() const { return size_bytes_ * 8 - bit_offset_; }

  /// Fills as much of `buffer` as there are whole codes for, and returns that part.
  std::span<const Code> peek(unsigned bits, std::span<Code> buffer) const;

  /// At most `bits_left`.
  void skip(std::size_t bits) { bit_offset_ += bits; }

  /// The bytes of which no bit was skipped.
  plugin::Input whole_bytes_left() const { return plugin::Input{bytes_}.first(size_bytes_).last(bits_left() / 8); }

 private:
  BitOrder order_;
  std::vector<std::uint8_t> bytes_;  ///< with room to load a word at the last one
  std::size_t size_bytes_ = 0;
  std::size_t bit_offset_ = 0;
};

}  // namespace coffret::lzw

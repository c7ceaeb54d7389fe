// Fields of any width, end to end, lowest bit first (huffman.md, "Bits").
#pragma once

#include "huffman/kernels.hpp"
#include "huffman/words.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>

namespace coffret::huffman {

/// Does not check for room: the buffer must hold all that is written, and overrun_bytes more.
class BitWriter {
 public:
  explicit BitWriter(std::uint8_t* buffer) : buffer_{buffer} {}

  /// `value` must fit in `width_bits`, which is at most 56.
  void write(std::uint64_t value, unsigned width_bits) {
    store_word(next_byte(), started_bits() | (value << (size_bits_ % 8)));
    size_bits_ += width_bits;
  }

  /// Appends a bit array. The byte before `bits` is overwritten.
  void write_array(std::uint8_t* bits, std::size_t count, const Kernels& kernels);

  /// Pads to a whole byte with zeros first.
  void write_bytes(plugin::Input bytes);

  std::size_t size_bytes() const { return (size_bits_ + 7) / 8; }

 private:
  std::uint8_t* next_byte() const { return buffer_ + size_bits_ / 8; }
  std::uint64_t started_bits() const { return *next_byte() & low_bits(size_bits_ % 8); }

  std::uint8_t* buffer_;
  std::uint64_t size_bits_ = 0;
};

/// Touches no byte outside its input, and fails as corrupt when that runs out.
class BitReader {
 public:
  explicit BitReader(plugin::Input input) : input_{input} {}

  /// The next 56 bits or more, with zeros for those beyond the end.
  std::uint64_t peek() const {
    const std::size_t offset = position_bits_ / 8;
    const std::uint64_t word = input_.size() - offset >= 8 ? load_word(input_.data() + offset) : last_bytes();
    return word >> (position_bits_ % 8);
  }

  void skip(std::uint64_t width_bits) {
    if (width_bits > remaining_bits()) {
      plugin::fail_corrupt("the block is truncated");
    }

    position_bits_ += width_bits;
  }

  /// `width_bits` is at most 32.
  unsigned read(unsigned width_bits) {
    const std::uint64_t bits = peek();
    skip(width_bits);
    return static_cast<unsigned>(bits & low_bits(width_bits));
  }

  /// Copies a bit array to `bits`, which has overrun_bytes to spare. Returns the number of ones in it.
  std::size_t read_array(std::uint8_t* bits, std::size_t count, const Kernels& kernels);

  /// Skips the zeros that pad to a whole byte.
  void align();

  /// Aligns first.
  void read_bytes(plugin::Output bytes);

  std::uint64_t remaining_bits() const { return std::uint64_t{8} * input_.size() - position_bits_; }

 private:
  std::uint64_t last_bytes() const;

  plugin::Input input_;
  std::uint64_t position_bits_ = 0;
};

}  // namespace coffret::huffman

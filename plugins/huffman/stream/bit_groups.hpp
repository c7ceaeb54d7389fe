// Cuts codes into groups of equal width, top bit first.
#pragma once

#include "huffman/code_book.hpp"

#include <algorithm>

namespace coffret::huffman {

template <int WidthBits>
class BitGroups {
 public:
  /// Calls `emit` with each group that the code completes.
  template <class Emit>
  void append(Code code, Emit emit) {
    while (code.length > 0) {
      const int taken_bits = std::min(code.length, WidthBits - size_bits_);
      code.length -= taken_bits;
      group_ = (group_ << taken_bits) | (static_cast<unsigned>(code.bits >> code.length) & ((1U << taken_bits) - 1));
      size_bits_ += taken_bits;

      if (size_bits_ == WidthBits) {
        emit(group_);
        group_ = 0;
        size_bits_ = 0;
      }
    }
  }

  /// What the started group lacks; 0 if none is started.
  int missing_bits() const { return (WidthBits - size_bits_) % WidthBits; }

 private:
  unsigned group_ = 0;
  int size_bits_ = 0;
};

}  // namespace coffret::huffman

#include "lzw/code_queue.hpp"

#include "lzw/little_endian.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace coffret::lzw {
namespace {

/// A code of 16 bits at any bit offset fits this.
using Word = std::uint32_t;
constexpr unsigned word_bits = 32;

}  // namespace

void CodePacker::add(std::span<const Code> codes, unsigned bits) {
  bytes_.resize(std::max(bytes_.size(), finished_bytes_ + codes.size_bytes() + sizeof(Word)));

  if (order_ == BitOrder::lowest_first) {
    add_in_order<BitOrder::lowest_first>(codes, bits);
  } else {
    add_in_order<BitOrder::highest_first>(codes, bits);
  }
  total_bits_ += codes.size() * bits;
}

void CodePacker::add_zeros(std::size_t bits) {
  for (; bits > 0; --bits) {
    add(std::array<Code, 1>{0}, 1);
  }
}

plugin::Input CodePacker::take_bytes() {
  return {bytes_.data(), std::exchange(finished_bytes_, 0)};
}

template <BitOrder Order>
void CodePacker::add_in_order(std::span<const Code> codes, unsigned bits) {
  std::uint8_t* output = &bytes_[finished_bytes_];
  Word pending = unfinished_;
  unsigned pending_bits = total_bits_ % 8;

  for (const Word code : codes) {
    const unsigned filled_bits = pending_bits + bits;
    if constexpr (Order == BitOrder::lowest_first) {
      pending |= code << pending_bits;
      store(output, pending);
      pending >>= filled_bits / 8 * 8;
    } else {
      pending = pending << bits | code;
      store(output, __builtin_bswap32(pending << (word_bits - filled_bits)));
    }

    output += filled_bits / 8;
    pending_bits = filled_bits % 8;
  }

  finished_bytes_ = output - bytes_.data();
  unfinished_ = pending;
}

void CodeUnpacker::add(plugin::Input bytes) {
  bytes_.resize(size_bytes_);
  bytes_.erase(bytes_.begin(), bytes_.begin() + static_cast<std::ptrdiff_t>(bit_offset_ / 8));
  bit_offset_ %= 8;

  bytes_.insert(bytes_.end(), bytes.begin(), bytes.end());
  size_bytes_ = bytes_.size();
  bytes_.resize(size_bytes_ + sizeof(Word));
}

std::span<const Code> CodeUnpacker::peek(unsigned bits, std::span<Code> buffer) const {
  const std::span<Code> codes = buffer.first(std::min(buffer.size(), bits_left() / bits));
  const std::uint8_t* const bytes = bytes_.data();
  std::size_t offset = bit_offset_;

  if (order_ == BitOrder::lowest_first) {
    const Word mask = (Word{1} << bits) - 1;
    for (Code& code : codes) {
      code = static_cast<Code>(load<Word>(bytes + offset / 8) >> offset % 8 & mask);
      offset += bits;
    }
  } else {
    for (Code& code : codes) {
      code = static_cast<Code>(__builtin_bswap32(load<Word>(bytes + offset / 8)) << offset % 8 >> (word_bits - bits));
      offset += bits;
    }
  }

  return codes;
}

}  // namespace coffret::lzw

#include "huffman/bit_stream.hpp"

#include <algorithm>

namespace coffret::huffman {

void BitWriter::write_array(std::uint8_t* bits, std::size_t count, const Kernels& kernels) {
  // With the started byte's bits put in front of the array, one copy writes both.
  const unsigned started_count = size_bits_ % 8;
  bits[-1] = static_cast<std::uint8_t>(started_bits() << (8 - started_count));

  kernels.copy_bits(bits - 1, 8 - started_count, started_count + count, next_byte());
  size_bits_ += count;
}

void BitWriter::write_bytes(plugin::Input bytes) {
  std::copy(bytes.begin(), bytes.end(), buffer_ + size_bytes());
  size_bits_ = std::uint64_t{8} * (size_bytes() + bytes.size());
}

std::size_t BitReader::read_array(std::uint8_t* bits, std::size_t count, const Kernels& kernels) {
  const std::uint8_t* source = input_.data() + position_bits_ / 8;
  const unsigned skip_bits = position_bits_ % 8;
  skip(count);

  // The kernel reads ahead, which the end of the input does not allow.
  if (remaining_bits() < 8 * overrun_bytes) {
    std::copy_n(source, (skip_bits + count + 7) / 8, bits);
    source = bits;
  }

  return kernels.copy_bits(source, skip_bits, count, bits);
}

void BitReader::align() {
  if (read(remaining_bits() % 8) != 0) {
    plugin::fail_corrupt("a padding bit is set");
  }
}

void BitReader::read_bytes(plugin::Output bytes) {
  align();

  const std::uint8_t* source = input_.data() + position_bits_ / 8;
  skip(std::uint64_t{8} * bytes.size());
  std::copy_n(source, bytes.size(), bytes.begin());
}

std::uint64_t BitReader::last_bytes() const {
  std::uint64_t word = 0;
  for (std::size_t end = input_.size(); end > position_bits_ / 8; --end) {
    word = (word << 8) | input_[end - 1];
  }

  return word;
}

}  // namespace coffret::huffman

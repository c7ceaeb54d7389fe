#include "lzw/code_packing.hpp"

#include "lzw/little_endian.hpp"

#include <algorithm>

namespace coffret::lzw {
namespace {

// Three codes of at most 16 bits fit the 57 bits that a word holds at any bit offset.
constexpr std::size_t codes_per_word = 3;

class BitWriter {
 public:
  explicit BitWriter(std::uint8_t* output) : output_{output} {}

  /// Also writes the unfinished byte, padded with zeros, so there is nothing to flush.
  void write(std::uint64_t value, unsigned bits) {
    pending_ |= value << pending_bits_;
    pending_bits_ += bits;
    store(output_, pending_);

    output_ += pending_bits_ / 8;
    pending_ >>= pending_bits_ / 8 * 8;
    pending_bits_ %= 8;
  }

 private:
  std::uint8_t* output_;
  std::uint64_t pending_ = 0;
  unsigned pending_bits_ = 0;
};

void pack_same_width(std::span<const Code> codes, unsigned bits, BitWriter& writer) {
  for (; codes.size() >= codes_per_word; codes = codes.subspan(codes_per_word)) {
    const std::uint64_t word = codes[0] | (codes[1] | std::uint64_t{codes[2]} << bits) << bits;
    writer.write(word, codes_per_word * bits);
  }

  for (const Code code : codes) {
    writer.write(code, bits);
  }
}

}  // namespace

std::size_t packed_bytes(CodeRange range, std::size_t code_count) {
  std::uint64_t bits = 0;

  for (std::size_t position = 0; position < code_count;) {
    const std::size_t count = std::min(range.same_width_count(position), code_count - position);
    bits += std::uint64_t{count} * range.bits_at(position);
    position += count;
  }

  return (bits + 7) / 8;
}

void pack_codes(CodeRange range, std::span<const Code> codes, std::uint8_t* output) {
  BitWriter writer{output};

  for (std::size_t position = 0; position < codes.size();) {
    const std::size_t count = std::min(range.same_width_count(position), codes.size() - position);
    pack_same_width(codes.subspan(position, count), range.bits_at(position), writer);
    position += count;
  }
}

std::span<const Code> CodeReader::read(std::span<Code> buffer) {
  const unsigned bits = range_.bits_at(position_);
  const std::uint64_t mask = (std::uint64_t{1} << bits) - 1;
  const auto count = std::min<std::uint64_t>({buffer.size(), range_.same_width_count(position_), bits_left() / bits});

  if (count == 0 && (bits_left() >= 8 || peek_near_end() != 0)) {
    plugin::fail_corrupt("a segment ends inside a code");
  }

  std::size_t filled = 0;
  for (; filled + codes_per_word <= count && bits_left() >= 64; filled += codes_per_word) {
    const std::uint64_t word = load<std::uint64_t>(&packed_[bit_offset_ / 8]) >> bit_offset_ % 8;
    buffer[filled] = static_cast<Code>(word & mask);
    buffer[filled + 1] = static_cast<Code>(word >> bits & mask);
    buffer[filled + 2] = static_cast<Code>(word >> bits >> bits & mask);
    bit_offset_ += codes_per_word * bits;
  }

  for (; filled < count; ++filled) {
    buffer[filled] = static_cast<Code>(peek_near_end() & mask);
    bit_offset_ += bits;
  }

  position_ += count;
  return buffer.first(count);
}

/// At least the bits of the next code, with zeros for those beyond the end.
std::uint64_t CodeReader::peek_near_end() const {
  const plugin::Input rest = packed_.subspan(bit_offset_ / 8);
  std::uint64_t word = 0;

  for (std::size_t byte = 0; byte < std::min<std::size_t>(rest.size(), 3); ++byte) {
    word |= std::uint64_t{rest[byte]} << 8 * byte;
  }

  return word >> bit_offset_ % 8;
}

}  // namespace coffret::lzw

#include "lzw/segment.hpp"

#include "lzw/little_endian.hpp"

#include <string>

namespace coffret::lzw {
namespace {

constexpr unsigned width_mask = 0x07;
constexpr unsigned kind_shift = 4;
constexpr unsigned kind_mask = 0x30;
constexpr unsigned more_follow = 0x80;

bool is_known(unsigned type) {
  const unsigned stored = static_cast<unsigned>(SegmentKind::stored) << kind_shift;
  return (type & ~(width_mask | kind_mask | more_follow)) == 0 && (type & ~more_follow) <= stored;
}

}  // namespace

void SegmentHeader::write(std::uint8_t* output) const {
  const unsigned type = (max_bits - min_code_bits) | static_cast<unsigned>(kind) << kind_shift;
  output[0] = static_cast<std::uint8_t>(is_last ? type : type | more_follow);

  if (!is_last) {
    store(output + 1, static_cast<std::uint32_t>(payload_bytes));
  }
}

SegmentHeader SegmentHeader::read(plugin::Input input) {
  const unsigned type = input.front();
  if (!is_known(type)) {
    plugin::fail_corrupt("unknown segment type " + std::to_string(type));
  }

  SegmentHeader header{.kind = static_cast<SegmentKind>((type & kind_mask) >> kind_shift),
                       .max_bits = min_code_bits + (type & width_mask),
                       .is_last = (type & more_follow) == 0};
  if (input.size() < header.size_bytes()) {
    plugin::fail_corrupt("the block ends inside a segment header");
  }

  const std::size_t bytes_left = input.size() - header.size_bytes();
  header.payload_bytes = header.is_last ? bytes_left : load<std::uint32_t>(&input[1]);
  if (header.payload_bytes == 0) {
    plugin::fail_corrupt("a segment is empty");
  }
  if (!header.is_last && header.payload_bytes >= bytes_left) {
    plugin::fail_corrupt("the block ends before its last segment");
  }

  return header;
}

}  // namespace coffret::lzw

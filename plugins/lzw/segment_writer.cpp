#include "lzw/segment_writer.hpp"

#include <cstring>

namespace coffret::lzw {

void SegmentWriter::add(CodeRange range, std::span<const Code> codes, std::size_t input_bytes) {
  const SegmentHeader coded{.kind = range.first_new == byte_codes ? SegmentKind::plain : SegmentKind::primed,
                            .max_bits = range.max_bits,
                            .is_last = ends_block_ && input_bytes == rest_.size(),
                            .payload_bytes = packed_bytes(range, codes.size())};
  const std::size_t stored_header_bytes = waiting_bytes_ > 0 ? SegmentHeader::max_bytes : 0;

  if (stored_header_bytes + coded.size_bytes() + coded.payload_bytes <= input_bytes) {
    write_stored();
    pack_codes(range, codes, append(coded));
  } else {
    waiting_bytes_ += input_bytes;
  }

  rest_ = rest_.subspan(input_bytes);
  if (rest_.empty()) {
    write_stored();
  }
}

/// Writes the header, and returns the place of the payload.
std::uint8_t* SegmentWriter::append(const SegmentHeader& header) {
  std::uint8_t* const segment = output_ + written_bytes_;
  header.write(segment);
  written_bytes_ += header.size_bytes() + header.payload_bytes;
  return segment + header.size_bytes();
}

void SegmentWriter::write_stored() {
  if (waiting_bytes_ == 0) {
    return;
  }

  const SegmentHeader stored{
      .kind = SegmentKind::stored, .is_last = ends_block_ && rest_.empty(), .payload_bytes = waiting_bytes_};
  std::memcpy(append(stored), rest_.data() - waiting_bytes_, waiting_bytes_);
  waiting_bytes_ = 0;
}

}  // namespace coffret::lzw

#include "verify/stretch_check.hpp"

#include "format/encryption.hpp"
#include "format/header.hpp"

#include <algorithm>

namespace coffret::verify {

void StretchCheck::meet_block(const format::FrameHeader& header) {
  block_end_ = std::uint64_t{header.number} + 1;

  if (reach_bytes_ != format::Header::unbounded_reach_bytes) {
    const std::uint64_t seal_bytes = header.is_sealed() ? format::seal_bytes : 0;
    in_reach_.push_back({header.number, format::Header::reach_of_block(header.stored_bytes) - seal_bytes});
    in_reach_bytes_ += in_reach_.back().reach_bytes;
  }
}

void StretchCheck::meet_segment(std::uint32_t number, const format::Segment& segment) {
  holds_ = holds() && (!segment_number_ || *segment_number_ < number);
  segment_number_ = number;

  for (; in_reach_bytes_ > reach_bytes_; in_reach_.pop_front()) {
    in_reach_bytes_ -= in_reach_.front().reach_bytes;
    out_of_reach_end_ = std::uint64_t{in_reach_.front().number} + 1;
  }

  segment.for_each_chunk([this](const format::Extent& extent) {
    holds_ = holds_ && extent.chunk->block >= out_of_reach_end_;
    wanted_block_end_ = std::max(wanted_block_end_, std::uint64_t{extent.chunk->block} + 1);
  });
}

}  // namespace coffret::verify

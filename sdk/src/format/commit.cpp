#include "format/commit.hpp"

#include "format/encryption.hpp"

namespace coffret::format {

std::uint64_t Commit::frame_bytes(bool is_sealed) {
  constexpr std::uint64_t field_bytes = 60;
  return FrameHeader::size_bytes + (is_sealed ? seal_bytes : 0) + field_bytes;
}

void Commit::write(ByteWriter& out, bool is_sealed) const {
  out.fixed(index_offset);
  out.fixed(previous_commit_offset);
  features.write(out);
  out.fixed(start_offset);
  out.fixed(gap_checksum);
  out.fixed(recovery_bytes);
  out.fixed(recovery_permyriad);
  out.fixed(static_cast<FrameSize>(frame_bytes(is_sealed)));
}

Commit Commit::read(const Frame& frame) {
  const FrameHeader& header = frame.header;
  ByteReader in{frame.payload.view()};
  in.raw(header.is_sealed() ? seal_bytes : 0);

  const Commit commit{in.fixed<std::uint64_t>(), in.fixed<std::uint64_t>(), Features::read(in),
                      in.fixed<std::uint64_t>(), in.fixed<std::uint64_t>(), in.fixed<std::uint64_t>(),
                      in.fixed<std::uint32_t>()};
  commit.features.check_readable();

  const ByteView rest = in.rest();
  const bool states_its_size = rest.size() >= sizeof(FrameSize) &&
                               ByteReader{rest.last(sizeof(FrameSize))}.fixed<FrameSize>() == header.frame_bytes();
  const bool has_its_place = header.number == 1
                                 ? commit.previous_commit_offset == 0 && commit.start_offset == Header::size_bytes
                                 : header.number > 1 && commit.previous_commit_offset != 0;

  if (!states_its_size || !has_its_place || commit.previous_commit_offset >= commit.start_offset ||
      commit.start_offset > commit.index_offset || commit.index_offset >= header.offset ||
      commit.recovery_permyriad > max_recovery_permyriad) {
    fail_damaged(header.describe() + " is not valid");
  }
  return commit;
}

}  // namespace coffret::format

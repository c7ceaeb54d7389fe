// The frame that ends a version (container.md, "Commit").
#pragma once

#include "format/byte_io.hpp"
#include "format/frame.hpp"
#include "format/header.hpp"

#include <cstdint>

namespace coffret::format {

struct Commit {
  /// The payload ends with the size of the whole frame, so that a reader finds it from the end of the archive.
  using FrameSize = std::uint32_t;

  std::uint64_t index_offset = 0;
  std::uint64_t previous_commit_offset = 0;  ///< 0 in the first version
  Features features;

  void write(ByteWriter& out) const {
    constexpr FrameSize payload_bytes = 32;

    out.fixed(index_offset);
    out.fixed(previous_commit_offset);
    features.write(out);
    out.fixed(FrameSize{FrameHeader::size_bytes + payload_bytes});
  }

  /// Returns only the commit of a version that can be read.
  static Commit read(const Frame& frame) {
    ByteReader in{frame.payload.view()};
    const Commit commit{in.fixed<std::uint64_t>(), in.fixed<std::uint64_t>(), Features::read(in)};
    commit.features.check_readable();

    const ByteView rest = in.rest();
    const bool is_first = frame.header.number == 1;
    if (rest.size() < sizeof(FrameSize) ||
        ByteReader{rest.last(sizeof(FrameSize))}.fixed<FrameSize>() != frame.header.frame_bytes() ||
        frame.header.number == 0 || is_first != (commit.previous_commit_offset == 0) ||
        commit.previous_commit_offset >= commit.index_offset || commit.index_offset >= frame.header.offset) {
      fail_damaged(frame.header.describe() + " is not valid");
    }
    return commit;
  }
};

}  // namespace coffret::format

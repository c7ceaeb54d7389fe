// Frames as they arrive from a stream.
#pragma once

#include <coffret/io.hpp>

#include "base/reporter.hpp"
#include "format/frame.hpp"

#include <optional>

namespace coffret::read {

class FrameStream {
 public:
  /// Reads the archive's header.
  FrameStream(Source& source, const Reporter& reporter);

  /// The next intact frame header that is at its own offset, passing over anything else. Empty at the end.
  std::optional<format::FrameHeader> next_header();

  /// Reads the payload that follows that header, without verifying it. Empty if the stream ends first.
  std::optional<Buffer> read_payload(const format::FrameHeader& header);

  /// The number of bytes consumed.
  std::uint64_t position() const { return position_; }

 private:
  /// Returns false if the stream ends first.
  bool fill(std::size_t wanted_bytes);
  void consume(std::size_t count);

  Source& source_;
  const Reporter& reporter_;
  Buffer window_;
  ByteView unread_;
  std::uint64_t position_ = 0;
  bool has_ended_ = false;
};

}  // namespace coffret::read

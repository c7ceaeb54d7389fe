// Frames as they arrive from a stream.
#pragma once

#include <coffret/io.hpp>

#include "base/reporter.hpp"
#include "crypto/unsealer.hpp"
#include "format/frame.hpp"
#include "format/header.hpp"
#include "frames/frame_file.hpp"

#include <optional>

namespace coffret::frames {

class FrameStream {
 public:
  /// `start` is what has been read for the archive's header. If the archive is encrypted, this unlocks it.
  FrameStream(ByteView start, Source& source, crypto::Unsealer& unsealer, const Reporter& reporter);

  const format::Header& archive_header() const { return archive_header_; }

  /// The next intact frame header that is at its own offset, passing over anything else. Empty at the end.
  std::optional<format::FrameHeader> next_header();

  /// The same, wherever it lies.
  std::optional<FoundFrame> next_found();

  /// Once one of those has met the end: the last bytes that it passed over, up to one less than a header has.
  ByteView ending() const { return ending_; }

  /// Reads the payload that follows that header, without verifying it. Empty if the stream ends first.
  std::optional<Buffer> read_payload(const format::FrameHeader& header);

  /// The number of bytes consumed.
  std::uint64_t position() const { return position_; }

 private:
  /// Returns false if the stream ends first.
  bool fill(std::size_t wanted_bytes);
  void consume(std::size_t count);

  format::Frame read_key_frame();

  format::Header archive_header_;
  Source& source_;
  const Reporter& reporter_;
  Buffer window_;
  ByteView unread_;
  Bytes ending_;
  std::uint64_t position_ = format::Header::size_bytes;
  bool has_ended_ = false;
};

}  // namespace coffret::frames

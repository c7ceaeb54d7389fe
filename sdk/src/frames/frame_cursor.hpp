// FrameCursor is the one way to step through frames, in a file or in a stream. It finds each frame by its header's
// sync marker and checksum, so it gets past damage, and every reader agrees on what counts as a frame.
#pragma once

#include <coffret/io.hpp>

#include "base/reporter.hpp"
#include "frames/frame_file.hpp"

#include <optional>

namespace coffret::frames {

/// It only goes forward, and verifies no payload. What it is given outlives it.
class FrameCursor {
 public:
  /// Starts at `position`. Sectors that cannot be read are passed over.
  FrameCursor(const RandomAccessSource& file, std::uint64_t position) : file_{&file}, position_{position} {}

  /// `position` is the number of bytes that have been taken from the stream already.
  FrameCursor(Source& stream, std::uint64_t position, const Reporter& reporter)
      : stream_{&stream}, reporter_{&reporter}, position_{position} {}

  /// The next intact frame header, wherever it lies. The search goes on inside the last frame, unless its payload has
  /// been skipped or read. Empty at the end.
  std::optional<FoundFrame> next();

  /// The next frame that is at its own offset, after the end of the last such. So the frames of an archive that is
  /// stored in this one are passed over.
  std::optional<FoundFrame> next_in_place();

  /// Moves to the end of the frame that was found last.
  void skip_payload();

  /// The same for a stream, and gives the payload. Empty if the stream ends first.
  std::optional<Buffer> read_payload();

  std::uint64_t position() const { return position_; }

  /// Once the end is met: the last bytes that were passed over, up to one less than a header has.
  ByteView ending() const { return ending_; }

 private:
  /// Returns false if the source ends first.
  bool fill(std::size_t wanted_bytes);
  bool fill_from_file();
  bool fill_from_stream();
  void move_to(std::uint64_t position);

  // One of the two sources.
  const RandomAccessSource* file_ = nullptr;
  Source* stream_ = nullptr;
  const Reporter* reporter_ = nullptr;
  bool has_stream_ended_ = false;

  std::uint64_t position_;
  Buffer window_;
  ByteView unread_;  // the part of the window that starts at `position_`
  std::optional<FoundFrame> last_;
  Bytes ending_;
};

}  // namespace coffret::frames

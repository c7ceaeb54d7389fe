// Frames in a source that can be read anywhere. All of these are safe on any thread.
#pragma once

#include <coffret/io.hpp>

#include "format/frame.hpp"

#include <optional>

namespace coffret::frames {

struct FoundFrame {
  std::uint64_t position = 0;  ///< differs from the header's offset if bytes before it were lost or added
  format::FrameHeader header;

  std::uint64_t end() const { return position + header.frame_bytes(); }
  std::uint64_t stated_end() const { return header.offset + header.frame_bytes(); }
  bool is_in_place() const { return position == header.offset; }

  /// The number of bytes lost ahead of it, less those added.
  std::int64_t shift() const { return static_cast<std::int64_t>(header.offset - position); }
};

/// The intact frame header at `position`, if there is one.
std::optional<FoundFrame> frame_at(const RandomAccessSource& source, std::uint64_t position);

/// Reads and verifies the payload.
format::Frame read_frame(const RandomAccessSource& source, const FoundFrame& found);

/// The first bytes of the source, as many as a header has.
Bytes read_start(const RandomAccessSource& source);

/// Runs `action`, and returns false if it meets damage.
template <class Action>
bool survives(Action&& action) {
  try {
    action();
    return true;
  } catch (const Error& error) {
    if (error.code() != ErrorCode::damaged) {
      throw;
    }
    return false;
  }
}

/// "bytes 10 to 19 are damaged"
Error damaged_range(std::uint64_t start, std::uint64_t end);

}  // namespace coffret::frames

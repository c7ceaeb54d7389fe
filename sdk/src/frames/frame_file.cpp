#include "frames/frame_file.hpp"

#include "frames/bad_sectors.hpp"

#include "format/header.hpp"

#include <fmt/core.h>

#include <array>

namespace coffret::frames {
namespace {

using format::FrameHeader;

bool has_room(const RandomAccessSource& source, std::uint64_t position, std::uint64_t size) {
  return position <= source.size() && size <= source.size() - position;
}

}  // namespace

std::optional<FoundFrame> frame_at(const RandomAccessSource& source, std::uint64_t position) {
  if (!has_room(source, position, FrameHeader::size_bytes)) {
    return std::nullopt;
  }

  std::array<std::uint8_t, FrameHeader::size_bytes> bytes{};
  read_around_damage(source, position, bytes);
  const std::optional<FrameHeader> header = FrameHeader::read(bytes);
  return header ? std::optional{FoundFrame{position, *header}} : std::nullopt;
}

format::Frame read_frame(const RandomAccessSource& source, const FoundFrame& found) {
  const FrameHeader& header = found.header;
  header.check_readable();
  if (!has_room(source, found.position, header.frame_bytes())) {
    format::fail_damaged("the archive is truncated: it ends inside " + header.describe());
  }

  format::Frame frame{header, Buffer{header.stored_bytes}};
  if (header.stored_bytes > 0) {
    source.read_at(found.position + FrameHeader::size_bytes, frame.payload.span());
  }
  header.verify(frame.payload.view());
  return frame;
}

Bytes read_start(const RandomAccessSource& source) {
  Bytes start(std::min<std::uint64_t>(source.size(), format::Header::size_bytes));
  if (!start.empty()) {
    source.read_at(0, start);
  }
  return start;
}

Error damaged_range(std::uint64_t start, std::uint64_t end) {
  return {ErrorCode::damaged, fmt::format("bytes {} to {} are damaged", start, end - 1)};
}

}  // namespace coffret::frames

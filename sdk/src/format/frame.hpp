// The frame: a header with checksums, and a payload. All that follows an archive's header is frames (container.md,
// "Frames").
#pragma once

#include "base/buffer.hpp"
#include "format/byte_io.hpp"

#include <cstdint>
#include <optional>
#include <string>

namespace coffret::format {

enum class FrameType : std::uint16_t {
  codec = 1,
  dictionary = 2,
  block = 3,
  catalog = 4,
  catalog_copy = 5,
  block_map = 6,
  index = 7,
  commit = 8,
  key = 9,
  recovery = 10,
  stamps = 11,
  features = 12,
};

bool is_known(FrameType type);

/// Whether many archives have the same frame of this type in the same place.
inline bool is_commonplace(FrameType type) {
  return type == FrameType::codec || type == FrameType::features;
}

/// "block 12", for messages.
std::string describe_frame(FrameType type, std::uint32_t number);

struct FrameHeader {
  static constexpr std::size_t size_bytes = 40;
  static constexpr std::uint16_t critical = 1;
  static constexpr std::uint16_t sealed = 2;

  FrameType type{};
  std::uint16_t flags = critical;
  std::uint64_t offset = 0;
  std::uint32_t number = 0;
  std::uint32_t stored_bytes = 0;
  std::uint32_t decoded_bytes = 0;
  std::uint64_t payload_checksum = 0;

  std::uint64_t frame_bytes() const { return size_bytes + std::uint64_t{stored_bytes}; }
  bool is_sealed() const { return (flags & sealed) != 0; }
  std::string describe() const { return describe_frame(type, number); }

  /// Throws ErrorCode::damaged: "block 12 at byte 3456 `fault`".
  [[noreturn]] void refuse(std::string_view fault) const;

  /// Throws if the frame is critical and unknown, or past a limit.
  void check_readable(bool allows_large_blocks = true) const;

  /// Throws ErrorCode::damaged unless `payload` is the one that the header describes.
  void verify(ByteView payload) const;

  void write(ByteWriter& out) const;

  /// All fields from the type to the decoded size, which is what a seal covers.
  void write_description(ByteWriter& out) const;

  /// Empty unless `bytes` starts with a sync marker and a header whose checksum holds.
  static std::optional<FrameHeader> read(ByteView bytes);

  /// The first position in `bytes` at which `read` succeeds.
  static std::optional<std::size_t> search(ByteView bytes);
};

/// A frame whose payload has been verified.
struct Frame {
  FrameHeader header;
  Buffer payload;
};

}  // namespace coffret::format

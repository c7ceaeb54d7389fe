// The framing of a filter's output (stream.md).
#pragma once

#include "format/codec_record.hpp"

#include <optional>
#include <vector>

namespace coffret::format {

struct StreamHeader {
  /// The magic, the version and the size of the rest.
  static constexpr std::size_t lead_bytes = 7;

  std::vector<CodecRecord> codecs;
  std::optional<std::uint64_t> dictionary_checksum;

  Bytes write() const;

  /// The size of the whole header, from its first `lead_bytes`, or from fewer if the input has no more.
  static std::size_t size_from_lead(ByteView lead);
  static StreamHeader read(ByteView whole);
};

struct StreamBlockHead {
  static constexpr std::size_t size_bytes = 21;

  bool is_last = false;
  std::uint32_t stored_bytes = 0;
  std::uint32_t decoded_bytes = 0;
  std::uint64_t payload_checksum = 0;

  /// The checksum also covers `previous`, the bytes of the head or the header before, so no block can be dropped or
  /// moved.
  Bytes write(ByteView previous) const;
  static StreamBlockHead read(ByteView bytes, ByteView previous);
};

}  // namespace coffret::format

// The stored parts of encryption (container.md, "Encryption").
#pragma once

#include "format/byte_io.hpp"
#include "format/header.hpp"

#include <array>
#include <cstdint>

namespace coffret::format {

/// Random, and drawn anew whenever a writer starts. With a frame's offset it makes that frame's nonce.
using Session = std::array<std::uint8_t, 16>;

inline constexpr std::size_t tag_bytes = 16;

/// A sealed payload starts with its session and its tag.
inline constexpr std::size_t seal_bytes = sizeof(Session) + tag_bytes;

/// The payload of a key frame.
struct KeyRecord {
  std::array<std::uint8_t, Header::size_bytes> archive_header{};
  std::uint32_t passes = 0;
  std::uint32_t memory_kibibytes = 0;
  std::array<std::uint8_t, 16> salt{};
  std::array<std::uint8_t, 24> nonce{};
  std::array<std::uint8_t, 32 + tag_bytes> wrapped_key{};

  /// Throws ErrorCode::limit_exceeded, or else an error with the code `if_invalid`.
  void check_costs(ErrorCode if_invalid) const;

  /// All that comes before the wrapped key, and that its tag covers too.
  Bytes associated_data() const;

  void write(ByteWriter& out) const;
  static KeyRecord read(ByteReader& in);

  bool operator==(const KeyRecord&) const = default;
};

}  // namespace coffret::format

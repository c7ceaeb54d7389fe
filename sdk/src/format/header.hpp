// The first bytes of an archive (container.md, "Header").
#pragma once

#include "format/byte_io.hpp"

#include <cstdint>

namespace coffret::format {

inline constexpr std::uint32_t format_version = 1;

/// Version 1 assigns no bit yet, so every bit that is set is unknown.
struct Features {
  std::uint32_t ignorable = 0;
  std::uint32_t needed_to_write = 0;
  std::uint32_t needed_to_read = 0;

  /// Throws ErrorCode::unsupported.
  void check_readable() const;

  void write(ByteWriter& out) const;
  static Features read(ByteReader& in);
};

struct Header {
  static constexpr std::size_t size_bytes = 40;

  std::uint32_t version = format_version;
  Features features;
  std::uint64_t reach_bytes = 0;

  void write(ByteWriter& out) const;

  /// `start` is the first `size_bytes` of the input, or all of it if there is less. Returns only a readable header.
  static Header read(ByteView start);

  static bool has_magic(ByteView start);
};

}  // namespace coffret::format

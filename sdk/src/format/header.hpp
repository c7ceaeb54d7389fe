// The first bytes of an archive (container.md, "Header").
#pragma once

#include "format/byte_io.hpp"

#include <cstdint>

namespace coffret::format {

inline constexpr std::uint32_t format_version = 1;

struct Features {
  // Needed to write.
  static constexpr std::uint32_t recovery = 1;

  // Needed to read.
  static constexpr std::uint32_t shared_chunks = 1;
  static constexpr std::uint32_t encryption = 2;
  static constexpr std::uint32_t later_version = 4;
  static constexpr std::uint32_t large_blocks = 16;  // the vectors use 8 as one that no reader knows

  std::uint32_t ignorable = 0;
  std::uint32_t needed_to_write = 0;
  std::uint32_t needed_to_read = 0;

  bool is_encrypted() const { return (needed_to_read & encryption) != 0; }
  bool has_large_blocks() const { return (needed_to_read & large_blocks) != 0; }

  /// These throw ErrorCode::unsupported.
  void check_readable() const;
  void check_writable() const;

  void write(ByteWriter& out) const;
  static Features read(ByteReader& in);

  /// Returns only readable ones.
  static Features of_feature_frame(ByteView payload);
};

struct Header {
  static constexpr std::size_t size_bytes = 40;

  /// Up to this reach, a reader of a pipe needs no temporary file.
  static constexpr std::uint64_t pipe_reach_bytes = 64 * mebibyte;
  static constexpr std::uint64_t unbounded_reach_bytes = ~std::uint64_t{0};

  /// What a block takes of the reach. The addition bounds the number of blocks too.
  static constexpr std::uint64_t reach_of_block(std::uint64_t payload_bytes) { return payload_bytes + 512; }

  std::uint32_t version = format_version;
  Features features;
  std::uint64_t reach_bytes = 0;

  void write(ByteWriter& out) const;

  /// `start` is the first `size_bytes` of the input, or all of it if there is less. Returns only a readable header.
  static Header read(ByteView start);

  static bool has_magic(ByteView start);
};

}  // namespace coffret::format

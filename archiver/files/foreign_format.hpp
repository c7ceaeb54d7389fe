// Telling archive formats and compressions apart by how they start.
#pragma once

#include "files/lookahead.hpp"

#include <cstddef>
#include <string_view>

namespace coffret::cli {

enum class InputFormat {
  unknown,
  unreadable,  ///< known by name only
  coffret,

  // Archives.
  tar,
  zip,
  seven_zip,
  cpio,
  rar,
  ar,
  cab,
  lha,
  xar,
  warc,
  iso9660,

  // What may be wrapped around one.
  gzip,
  bzip2,
  xz,
  lzma,
  lzip,
  zstd,
  lz4,
  legacy_lz4,
  compress,
  lzop,
  lrzip,
  grzip,
  uuencode,
  rpm,
};

struct DetectedFormat {
  InputFormat format = InputFormat::unknown;
  std::string_view name;  ///< such as "a zip archive"
};

inline constexpr std::size_t tar_block_bytes = 512;

/// One tar block tells every format but a disc image, which takes this much.
inline constexpr std::size_t disc_signature_bytes = 32774;

DetectedFormat detect_format(ByteView start);

/// Whether `bytes` start with a tar header whose checksum is right.
bool is_tar_header(ByteView bytes);

/// The name of the format; empty unless it is one that can be converted.
std::string_view foreign_format(Lookahead& input);

bool is_coffret(Lookahead& input);

}  // namespace coffret::cli

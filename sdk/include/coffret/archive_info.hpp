// An archive's summary, as its index states it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace coffret {

struct CodecInfo {
  std::uint64_t id = 0;
  std::uint32_t revision = 0;
  std::string name;
};

/// The blocks that one chain of codecs made.
struct ChainInfo {
  std::string chain;  ///< such as "zstd", "rle+huffman" or "stored"
  std::uint64_t blocks = 0;
  std::uint64_t decoded_bytes = 0;
  std::uint64_t stored_bytes = 0;  ///< with their frames
};

struct ArchiveInfo {
  std::uint32_t format_version = 0;
  std::uint64_t archive_bytes = 0;
  std::uint64_t entries = 0;
  std::uint64_t content_bytes = 0;
  std::uint64_t catalog_segments = 0;
  std::uint64_t catalog_bytes = 0;  ///< with the second copies
  std::uint64_t dictionary_bytes = 0;
  std::vector<CodecInfo> codecs;
  std::vector<ChainInfo> chains;
};

}  // namespace coffret

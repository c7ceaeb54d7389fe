// An archive's summary, as its index states it. See Reader::info.
#pragma once

#include <coffret/encryption.hpp>
#include <coffret/entry.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace coffret {

/// A codec that the archive names, whether it is installed or not.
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

/// The blocks of one kind of content for which `auto` chose one chain.
struct ChoiceInfo {
  std::string kind;  ///< such as "text", "x86 code", "compressed" or "other"
  ChainInfo blocks;
};

struct VersionInfo {
  std::uint32_t number = 0;  ///< from 1
  std::uint64_t entries = 0;
  std::uint64_t content_bytes = 0;
  std::uint64_t stored_bytes = 0;  ///< that it added to the archive
  Timestamp newest_time;           ///< of its entries, in whole seconds. The time of writing is not stored.
  double recovery_percent = 0;     ///< of parity over the bytes that it added

  /// That it was written at. Empty for default_level, and for any level if release 1.0 wrote it.
  std::optional<int> level{};
};

struct ArchiveInfo {
  std::uint32_t format_version = 0;
  std::uint64_t archive_bytes = 0;
  bool is_encrypted = false;
  std::vector<VersionInfo> versions;

  // Of the version that is read.
  std::uint32_t version = 1;
  std::uint64_t entries = 0;
  std::uint64_t content_bytes = 0;
  std::uint64_t catalog_segments = 0;

  // Of that version and all before it.
  std::uint64_t catalog_bytes = 0;  ///< with the second copies
  std::uint64_t dictionary_bytes = 0;
  std::uint64_t shared_bytes = 0;  ///< of content that was stored already when it was read
  std::uint64_t recovery_bytes = 0;
  double recovery_percent = 0;  ///< what the version that is read was written with
  std::vector<CodecInfo> codecs;
  std::vector<ChainInfo> chains;

  KeyCost key_cost;  ///< of the passphrase, if it is encrypted

  std::optional<int> level{};  ///< of the version that is read, as in VersionInfo

  /// For the blocks that the version that is read has added. Empty unless `auto` of release 1.1 or later wrote them.
  std::vector<ChoiceInfo> choices{};
};

}  // namespace coffret

// The header of a 7z archive. Content is stored in "folders": each is a few coders that are joined into a tree, whose
// leaves read packed streams from the file, and whose root gives the content of some files, one after another.
#pragma once

#include "streams/random_access.hpp"

#include <optional>
#include <string>
#include <vector>

namespace coffret::cli {

/// The 32 bytes that an archive starts with.
struct SevenZipStart {
  static constexpr std::size_t size_bytes = 32;

  /// Empty unless one with the right CRC lies at `offset`.
  static std::optional<SevenZipStart> read(const RandomAccessSource& file, std::uint64_t offset);

  std::uint64_t end() const { return header_offset + header_bytes; }

  std::uint8_t major_version = 0;
  std::uint64_t header_offset = 0;  ///< like every offset here, from the archive's start
  std::uint64_t header_bytes = 0;
  std::uint32_t header_crc = 0;
};

struct SevenZipInput {
  std::optional<std::size_t> coder;  ///< whose output it is; otherwise it is this range of the file
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
};

struct SevenZipCoder {
  std::uint64_t method = 0;
  std::string properties;
  std::vector<SevenZipInput> inputs;
  std::uint64_t output_bytes = 0;
};

/// One file's share of what a folder gives.
struct SevenZipContent {
  std::uint64_t size = 0;
  std::optional<std::uint32_t> crc;
};

struct SevenZipFolder {
  std::vector<SevenZipCoder> coders;
  std::size_t root = 0;  ///< every other coder feeds exactly one input
  std::vector<SevenZipContent> contents;
};

struct SevenZipFile {
  std::u16string name;
  bool has_content = true;
  bool is_directory = false;
  bool is_deletion = false;
  std::optional<std::uint64_t> modified;
  std::optional<std::uint64_t> attributes;
};

struct SevenZipHeader {
  static SevenZipHeader read(std::string_view bytes);

  /// Whether all that this says is where the real header is: in its only folder, as the only content.
  bool is_encoded = false;

  std::vector<SevenZipFolder> folders;
  std::vector<SevenZipFile> files;  ///< those with content take the folders' contents in order
};

}  // namespace coffret::cli

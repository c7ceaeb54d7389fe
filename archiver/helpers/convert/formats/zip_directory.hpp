// The records of a zip archive, as PKWARE's APPNOTE defines them, and the search for its directory.
#pragma once

#include "streams/input_buffer.hpp"
#include "streams/random_access.hpp"

#include <optional>
#include <string>

namespace coffret::cli {

/// What the records at the end of a zip say. Offsets count from the start of the file.
struct ZipEnd {
  std::uint64_t directory_offset = 0;
  std::uint64_t directory_bytes = 0;
  std::uint64_t member_count = 0;  ///< some programs let it wrap at 65,536
  std::uint64_t shift_bytes = 0;   ///< to add to each stated offset, since something was put before the archive
  std::uint64_t end = 0;           ///< after the comment
  bool is_split = false;
  bool follows_another_zip = false;
};

/// Whether the header of a tar or zip member ends at `offset`, or just before it, as when Deflate has stored a block.
bool is_member_data(const RandomAccessSource& file, std::uint64_t offset);

/// Empty if the file has no zip directory of its own. That of a damaged archive's member does not count.
std::optional<ZipEnd> find_zip_end(const RandomAccessSource& file);

/// A member's record in the directory.
struct ZipMember {
  static bool is_next_in(InputBuffer& directory);

  /// `is_next_in` holds for the directory.
  static ZipMember read(InputBuffer& directory);

  bool has_flag(std::uint16_t flag) const { return (flags & flag) != 0; }

  static constexpr std::uint16_t encrypted_flag = 1 << 0;
  static constexpr std::uint16_t streamed_flag = 1 << 3;
  static constexpr std::uint16_t patch_flag = 1 << 5;
  static constexpr std::uint16_t strong_encryption_flag = 1 << 6;
  static constexpr std::uint16_t utf8_flag = 1 << 11;

  std::uint8_t system = 0;  ///< on which it was made
  std::uint16_t flags = 0;
  std::uint16_t method = 0;
  std::uint16_t dos_time = 0;
  std::uint16_t dos_date = 0;
  std::uint32_t crc = 0;
  std::uint64_t coded_bytes = 0;
  std::uint64_t size = 0;
  std::uint32_t attributes = 0;
  std::uint64_t header_offset = 0;  ///< as stated
  std::string name;
  std::string extra;
};

/// The header before a member's data. Its sizes and its CRC are not read: only the directory's can be relied on.
struct ZipLocalHeader {
  /// Empty if there is none.
  static std::optional<ZipLocalHeader> read(const RandomAccessSource& file, std::uint64_t offset);

  std::string name;
  std::string extra;
  std::uint64_t data_offset = 0;
};

/// The body of the field with this id. What follows a malformed field is not seen, as with unzip.
std::optional<std::string_view> zip_extra_field(std::string_view extra, std::uint16_t id);

}  // namespace coffret::cli

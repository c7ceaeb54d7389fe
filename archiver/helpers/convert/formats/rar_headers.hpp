// A reader for the headers of a RAR archive, for what libarchive hides or gets wrong: features that it lacks, names
// as they are stored, and members that are copies of others.
#pragma once

#include "streams/random_access.hpp"

#include <optional>
#include <string>
#include <vector>

namespace coffret::cli {

struct RarMember {
  /// The numbers of RAR 5.
  enum Link : std::uint8_t { none, unix_symlink, windows_symlink, junction, hard_link, copy };

  std::optional<std::string> unicode_name;
  std::optional<std::uint32_t> crc;
  Link link = none;
  std::string link_target;
};

struct RarHeaders {
  /// It stops at damage. Throws ErrorCode::unsupported, with the feature's name, if the archive cannot be read.
  static RarHeaders read(const RandomAccessSource& file);

  std::vector<RarMember> members;
  std::optional<std::uint64_t> end;  ///< of the archive; empty if the walk has met damage
};

/// Whether a RAR archive, with a sound first header, starts at this offset.
bool is_rar_at(const RandomAccessSource& file, std::uint64_t offset);

}  // namespace coffret::cli

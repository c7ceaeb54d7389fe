// What an archive holds.
#pragma once

#include <coffret/export.h>

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace coffret {

enum class EntryType : std::uint8_t {
  file = 1,
  directory = 2,
  symlink = 3,
  hard_link = 4,  ///< another name for an earlier entry
  fifo = 5,
  character_device = 6,
  block_device = 7,
};

/// Since the start of 1970, UTC. The nanoseconds count forward, also before 1970.
struct Timestamp {
  std::int64_t seconds = 0;
  std::uint32_t nanoseconds = 0;  ///< below a billion

  friend auto operator<=>(const Timestamp&, const Timestamp&) = default;  // NOLINT(modernize-use-nullptr)
};

struct Owner {
  std::uint32_t user_id = 0;
  std::uint32_t group_id = 0;
  std::string user_name{};  ///< up to 255 bytes; empty if unknown
  std::string group_name{};

  bool operator==(const Owner&) const = default;
};

/// POSIX ACLs are the attributes system.posix_acl_access and system.posix_acl_default.
struct ExtendedAttribute {
  std::string name;  ///< 1 to 255 bytes
  std::string value;

  bool operator==(const ExtendedAttribute&) const = default;
};

struct DeviceNumber {
  std::uint32_t major_number = 0;
  std::uint32_t minor_number = 0;

  bool operator==(const DeviceNumber&) const = default;
};

/// Paths, link targets and names are bytes, in whatever encoding they had.
struct Entry {
  std::string path{};  ///< relative, with '/' between its parts; up to 65,535 bytes
  EntryType type = EntryType::file;
  std::uint64_t size = 0;     ///< of a file's content, holes included; 0 for other types
  std::uint32_t mode = 0644;  ///< permissions, with the set-id and sticky bits: up to 07777
  Timestamp modified{};
  std::optional<Owner> owner{};
  std::string link_target{};                    ///< a symlink's text, or the path that a hard link names
  bool has_hard_links = false;                  ///< later entries may be hard links to this one
  DeviceNumber device{};                        ///< of a character or block device
  std::vector<ExtendedAttribute> attributes{};  ///< up to 4 MiB in all

  /// Set by a Reader, to find the content again, and ignored by a Writer. It has no other meaning, but `==` sees it.
  std::uint64_t locator = 0;

  bool operator==(const Entry&) const = default;
};

/// What a path on disk is called in an archive: tidy, and without a leading '/' or anything up to its last "..".
COFFRET_API std::string stored_name(std::string_view path);

}  // namespace coffret

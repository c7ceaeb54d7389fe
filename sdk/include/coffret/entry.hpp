// What an archive holds.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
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
  std::uint32_t nanoseconds = 0;

  friend auto operator<=>(const Timestamp&, const Timestamp&) = default;  // NOLINT(modernize-use-nullptr)
};

struct Owner {
  std::uint32_t user_id = 0;
  std::uint32_t group_id = 0;
  std::string user_name;  ///< empty if unknown
  std::string group_name;

  bool operator==(const Owner&) const = default;
};

/// POSIX ACLs are the attributes system.posix_acl_access and system.posix_acl_default.
struct ExtendedAttribute {
  std::string name;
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
  std::string path;  ///< relative, with '/' between its parts
  EntryType type = EntryType::file;
  std::uint64_t size = 0;     ///< of a file's content, holes included; 0 for other types
  std::uint32_t mode = 0644;  ///< permissions, with the set-id and sticky bits
  Timestamp modified;
  std::optional<Owner> owner;
  std::string link_target;      ///< a symlink's text, or the path that a hard link names
  bool has_hard_links = false;  ///< later entries may be hard links to this one
  DeviceNumber device;
  std::vector<ExtendedAttribute> attributes;

  std::uint64_t locator = 0;  ///< set by a Reader, to find the content again; it has no other meaning

  bool operator==(const Entry&) const = default;
};

}  // namespace coffret

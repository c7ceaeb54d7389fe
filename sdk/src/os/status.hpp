// What the system knows of a file, a directory, a link or a device, in terms that any system can supply.
#pragma once

#include <coffret/entry.hpp>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <system_error>

namespace coffret::os {

/// Whether a name that is a symlink means the link or what it leads to.
enum class Symlinks { keep, follow };

/// What tells one file from another.
struct FileIdentity {
  std::uint64_t device = 0;
  std::uint64_t inode = 0;

  friend auto operator<=>(const FileIdentity&, const FileIdentity&) = default;  // NOLINT(modernize-use-nullptr)
};

/// An owner by this machine's numbers.
struct LocalOwner {
  std::uint32_t user = 0;
  std::uint32_t group = 0;

  friend bool operator==(const LocalOwner&, const LocalOwner&) = default;
};

// The set-id bits of a mode, as the format stores them.
inline constexpr std::uint32_t set_user_id = 04000;
inline constexpr std::uint32_t set_group_id = 02000;

struct Status {
  std::optional<EntryType> type;  ///< empty for a socket, and never a hard link
  std::uint32_t mode = 0;         ///< as in Entry
  std::uint64_t size_bytes = 0;
  std::uint64_t allocated_bytes = 0;
  std::uint64_t link_count = 0;
  FileIdentity identity;
  LocalOwner owner;
  Timestamp modified;
  Timestamp changed;    ///< the last change to the content, the attributes or the names; no program can set it
  DeviceNumber device;  ///< if it is one

  bool is_file() const { return type == EntryType::file; }
  bool is_directory() const { return type == EntryType::directory; }
  bool is_symlink() const { return type == EntryType::symlink; }
  bool has_other_names() const { return link_count > 1 && !is_directory(); }
};

Status status_of(int descriptor);

// These are empty if they fail, and then set `failure` if it is given.
std::optional<Status> try_status(int descriptor);
std::optional<Status> try_status(const std::filesystem::path& path, Symlinks symlinks,
                                 std::error_code* failure = nullptr);
std::optional<Status> try_status(int directory, const std::string& name, Symlinks symlinks,
                                 std::error_code* failure = nullptr);

/// Empty if there is nothing by that name. Any other failure is thrown.
std::optional<Status> find_status(int directory, const std::string& name, Symlinks symlinks = Symlinks::keep);

/// What Status::changed is worth on a file system.
enum class ChangeTimes {
  kept,
  perhaps_copied,  ///< it may be the modification time, in whole seconds
  not_kept,
};

/// Of the file system that has this open file or directory.
ChangeTimes change_times_of(int descriptor);

}  // namespace coffret::os

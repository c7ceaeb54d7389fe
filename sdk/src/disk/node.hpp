// The system calls on a file's attributes, which come in one form for an open file and another for a name.
#pragma once

#include <coffret/entry.hpp>

#include <fcntl.h>
#include <sys/stat.h>

#include <optional>
#include <string>
#include <vector>

namespace coffret::disk {

enum class Symlinks { keep, follow };

/// Something on disk. No call follows a symlink unless it is told to; each throws an io::SystemError if it fails.
class Node {
 public:
  /// An open file or directory.
  explicit Node(int descriptor) : descriptor_{descriptor} {}

  /// What cannot be opened without effect: a symlink, a FIFO or a device.
  Node(int directory, std::string name) : descriptor_{directory}, name_{std::move(name)} {}

  /// A symlink that leads nowhere gives its own status, even if it is to be followed.
  struct stat status(Symlinks symlinks = Symlinks::keep) const;

  /// Empty if there is nothing by that name.
  std::optional<struct stat> find() const;

  void set_owner(uid_t user, gid_t group) const;
  void set_mode(mode_t mode) const;
  void set_modified(Timestamp time) const;

  /// Sorted by name.
  std::vector<ExtendedAttribute> attributes() const;
  void set_attribute(const ExtendedAttribute& attribute) const;
  void remove_attribute(const char* name) const;

  std::string link_target() const;

 private:
  bool is_open() const { return name_.empty(); }

  /// The attribute calls have no form that starts from a directory.
  std::string full_path() const;

  int descriptor_;
  std::string name_;
};

/// For opening an input. A FIFO that has taken a file's place must not block.
constexpr int read_flags = O_RDONLY | O_NONBLOCK;

/// The flag for open().
inline int open_flag(Symlinks symlinks) {
  return symlinks == Symlinks::follow ? 0 : O_NOFOLLOW;
}

Timestamp modified_time(const struct stat& status);

/// Of the last change to the content, the attributes or the names. No program can set it.
Timestamp change_time(const struct stat& status);

/// Whether a file system is mounted on this open directory.
bool is_mount_point(int directory);

/// Empty for a socket.
std::optional<EntryType> entry_type(mode_t mode);
mode_t type_bits(EntryType type);

}  // namespace coffret::disk

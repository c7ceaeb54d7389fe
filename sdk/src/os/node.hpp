// Node reads and sets the attributes of something on disk. The system has one form of each call for an open file and
// another for a name, and this hides which is in use.
#pragma once

#include <coffret/entry.hpp>

#include "os/status.hpp"

#include <optional>
#include <string>
#include <vector>

namespace coffret::os {

/// No call follows a symlink unless it is told to; each throws a SystemError if it fails.
class Node {
 public:
  /// An open file or directory.
  explicit Node(int descriptor) : descriptor_{descriptor} {}

  /// What cannot be opened without effect: a symlink, a FIFO or a device.
  Node(int directory, std::string name) : descriptor_{directory}, name_{std::move(name)} {}

  /// A symlink that leads nowhere gives its own status, even if it is to be followed.
  Status status(Symlinks symlinks = Symlinks::keep) const;

  /// Its entry, without a path, an owner and extended attributes. `status` is its own, and not that of a socket.
  Entry describe(const Status& status) const;

  void set_owner(LocalOwner owner) const;
  void set_mode(std::uint32_t mode) const;
  void set_modified(Timestamp time) const;

  /// Sorted by name.
  std::vector<ExtendedAttribute> attributes() const;
  void set_attribute(const ExtendedAttribute& attribute) const;
  void remove_attribute(const char* name) const;

 private:
  bool is_open() const { return name_.empty(); }
  std::string link_target() const;

  /// The attribute calls have no form that starts from a directory.
  std::string full_path() const;

  int descriptor_;
  std::string name_;
};

/// Gives a new file the owner and the permissions of one that it replaces, as far as this user may, and never wider
/// ones. Returns the mode that it should have, if the file system would not take that.
std::optional<std::uint32_t> inherit_permissions(int file, const Status& replaced);

}  // namespace coffret::os

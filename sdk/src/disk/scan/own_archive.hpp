// OwnArchive recognises the archive that is being written when a walk comes upon it. That keeps it out of itself, and
// from replacing one of its own inputs.
#pragma once

#include "os/status.hpp"

#include <filesystem>
#include <optional>
#include <string>

namespace coffret::disk {

class OwnArchive {
 public:
  /// `output` is the descriptor written to, or -1. `path` is the name that the archive will take, or empty.
  OwnArchive(int output, const std::filesystem::path& path);

  /// Whether this input, `name` in `directory`, is to be left out. Throws if it is something of value that the
  /// archive is about to replace: a file that was asked for by name, or any file but an earlier archive.
  bool is(int directory, const std::string& name, const os::Status& status, bool is_asked_for) const;

  /// Throws if the archive is about to replace this input, which could not be opened.
  void protect_unreadable(int directory, const std::string& name) const;

 private:
  bool will_replace(int directory, const std::string& name, const os::Status& status) const;

  std::optional<os::FileIdentity> output_;

  // The file that will be replaced. It may have other names, which are inputs like any other.
  std::optional<os::FileIdentity> old_file_;
  os::FileIdentity old_directory_;
  std::string old_name_;
};

}  // namespace coffret::disk

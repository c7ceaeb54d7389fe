// DirectoryCursor opens the directories below a root one name at a time. So it reaches any depth with one descriptor,
// and by default no symlink can lead it outside the root.
#pragma once

#include "os/descriptor.hpp"

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace coffret::disk {

/// Whoever needs a directory after the cursor has moved on keeps a copy.
using Directory = std::shared_ptr<const os::Descriptor>;

class DirectoryCursor {
 public:
  /// Makes the directory `path`, whose parent is `parent`, or throws.
  using MakeMissing = std::function<void(int parent, std::string_view path)>;

  /// Going up to one of the first `kept_levels` below the root costs no system call, since those stay open.
  explicit DirectoryCursor(Directory root, os::Symlinks symlinks = os::Symlinks::keep, std::size_t kept_levels = 0);

  /// `path` is empty or safe (format::is_safe_path). Throws ErrorCode::unsafe_path if a part of it is a symlink that is
  /// not to be followed.
  const Directory& enter(std::string_view path, const MakeMissing& make_missing = nullptr);

  /// Of the directory last entered.
  os::FileIdentity identity() const { return trail_.back(); }

  /// Goes back to the root, for when directories may have been replaced.
  void reset();

 private:
  os::Descriptor try_step(const std::string& name, std::error_code* failure = nullptr) const;
  void go_up();
  void go_down(std::string_view path, const MakeMissing& make_missing);

  os::Symlinks symlinks_;
  std::size_t kept_levels_;
  Directory root_;
  Directory current_;
  std::string path_;
  std::vector<os::FileIdentity> trail_;  // from the root to the current directory
  std::vector<Directory> kept_;          // the start of that trail, without the root
};

}  // namespace coffret::disk

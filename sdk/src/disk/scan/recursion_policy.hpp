// RecursionPolicy decides which directories a walk goes into. It detects loops when the walk follows symlinks, and
// mount points when it stays on one file system.
#pragma once

#include <coffret/writer.hpp>

#include "disk/scan/roots.hpp"
#include "os/status.hpp"

#include <string>
#include <vector>

namespace coffret::disk {

class RecursionPolicy {
 public:
  enum class Decision {
    enter,
    enter_named_only,   ///< it is on another file system, and only leads to a path that was asked for
    other_file_system,  ///< it is not entered
    loop,               ///< the walk is inside it already
  };

  explicit RecursionPolicy(const TreeOptions& options)
      : follows_symlinks_{options.dereference}, stays_on_file_system_{options.one_file_system} {}

  /// `root` outlives its walk.
  void start(const Root& root);

  /// Is given the walk's directories in order.
  Decision decide(const std::string& path, const os::Status& status);

  /// Whether `path` was asked for by name, or lies above one that was.
  bool leads_to_named_path(const std::string& path) const;

 private:
  struct Step {
    std::size_t path_bytes;
    os::FileIdentity identity;
    std::uint64_t home_device;  ///< of the nearest directory that was asked for
  };

  bool follows_symlinks_;
  bool stays_on_file_system_;
  const Root* root_ = nullptr;
  std::string path_;         // of the last directory
  std::vector<Step> trail_;  // from the root to there
};

}  // namespace coffret::disk

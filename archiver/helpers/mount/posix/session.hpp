// A FUSE session: it mounts the archive, serves the kernel's requests, and unmounts.
#pragma once

#include "posix/requests.hpp"

#include <filesystem>
#include <memory>
#include <string>

namespace coffret::cli::mounting {

/// Absolute, and without symlinks. Throws unless it is a directory.
std::filesystem::path mount_point_at(const std::string& path);

class Session {
 public:
  /// Mounts, or throws. Requests wait until `serve`. `source` is what the table of mounts shows.
  Session(SessionData& served, const std::string& source, const std::filesystem::path& mount_point);

  /// Goes on in a new process without a terminal, and ends this one with `status`. There is no other thread yet.
  static void move_to_background(int status);

  /// Until it is unmounted, or a signal asks for that.
  void serve();

 private:
  struct Unmount {
    void operator()(fuse_session* session) const;
  };

  std::unique_ptr<fuse_session, Unmount> session_;
};

}  // namespace coffret::cli::mounting

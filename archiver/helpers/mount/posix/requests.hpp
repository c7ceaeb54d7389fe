// The answers to the kernel's requests.
#pragma once

#include "posix/file_system.hpp"
#include "posix/fuse.hpp"

namespace coffret::cli::mounting {

/// A session's user data.
struct Served {
  FileSystem& files;
  bool checks_permissions = false;
  unsigned kernel_abilities = 0;
};

fuse_lowlevel_ops request_handlers();

}  // namespace coffret::cli::mounting

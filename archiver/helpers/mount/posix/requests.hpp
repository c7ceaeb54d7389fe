// The table of callbacks with which libfuse answers the kernel's requests from a FileSystem.
#pragma once

#include "posix/file_system.hpp"
#include "posix/fuse.hpp"

namespace coffret::cli::mounting {

/// A session's user data.
struct SessionData {
  FileSystem& files;
  bool checks_permissions = false;
  unsigned kernel_abilities = 0;
};

fuse_lowlevel_ops request_handlers();

}  // namespace coffret::cli::mounting

// Origin is what a walk knows of an entry's file that the entry itself does not say, for detecting changes.
#pragma once

#include "os/status.hpp"

namespace coffret::disk {

/// The descriptors are open only while the entry is being taken.
struct Origin {
  os::Status status;   ///< from before it was read
  int file = -1;       ///< a regular file, unless it was read ahead
  int directory = -1;  ///< the one that has it, if it was read ahead

  bool is_stream = false;  ///< the content can be read only once
  bool is_mount_point = false;
};

}  // namespace coffret::disk

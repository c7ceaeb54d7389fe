// The names in a directory, sorted, so that the order of an archive does not depend on the file system.
#pragma once

#include "os/descriptor.hpp"

#include <string>
#include <vector>

namespace coffret::disk {

struct Child {
  std::string name;
  bool is_file = false;  ///< as far as its directory knows
  bool is_asked_for = false;
};

/// Sorted. Takes over the descriptor.
std::vector<Child> list_children(os::Descriptor directory);

}  // namespace coffret::disk

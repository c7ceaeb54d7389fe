// Paths such as /dev/stdin and /dev/fd/63, which a shell gives for "dump |" and "<(dump)". They look like symlinks,
// but whoever names one means the data behind it.
#pragma once

#include "os/descriptor.hpp"

#include <filesystem>

namespace coffret::os {

/// A descriptor for that data, or none if `path` is an ordinary one. Throws if it has nothing to store, as a terminal.
Descriptor open_named_descriptor(const std::filesystem::path& path, Symlinks symlinks);

}  // namespace coffret::os

// A look at a library's file before the dynamic loader gets it.
#pragma once

#include <filesystem>

namespace coffret::codec {

/// Throws ErrorCode::codec_failed for the files that the loader does not survive: it waits for ever on a FIFO, and
/// dies of SIGBUS on a library that is cut short. Every other fault is left for the loader to name.
void check_library_file(const std::filesystem::path& path);

}  // namespace coffret::codec

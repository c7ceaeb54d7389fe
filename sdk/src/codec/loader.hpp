// Opens one plugin and checks its descriptor. Both functions throw an Error that says why it is unusable.
#pragma once

#include <coffret/plugin.h>
#include <coffret/codec.hpp>

#include <filesystem>

namespace coffret::codec {

/// ErrorCode::system means that the fault lies with the machine, and not with the library.
Codec load_library(const std::filesystem::path& path);
Codec load_static(coffret_plugin_entry_function entry);

}  // namespace coffret::codec

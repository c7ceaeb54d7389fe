// A plugin's library that the user names by its path.
#pragma once

#include <coffret/plugin.h>
#include <coffret/codec.hpp>

namespace coffret::cli {

/// Of a codec that came from load_plugin. It is valid for as long as `codec` is.
coffret_plugin_entry_function entry_point_of(const Codec& codec);

}  // namespace coffret::cli

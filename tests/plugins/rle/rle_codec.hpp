#pragma once

#include <coffret/codec_registry.hpp>

COFFRET_PLUGIN_STATIC_ENTRY(rle);

namespace coffret::test {

inline Codec rle_codec() {
  return CodecRegistry{{.search_standard_directories = false, .static_plugins = {coffret_plugin_rle}}}.get("rle");
}

}  // namespace coffret::test

#pragma once

#include <coffret/codec_registry.hpp>

COFFRET_PLUGIN_STATIC_ENTRY(zstd);

namespace coffret::test {

inline Codec zstd_codec() {
  return CodecRegistry{{.search_standard_directories = false, .static_plugins = {coffret_plugin_zstd}}}.get("zstd");
}

}  // namespace coffret::test

// For a program that links coffret::baseline_codecs, and needs no plugin files.
//
//   coffret::Reader reader{"assets.cft", {.codecs = coffret::baseline_codecs()}};
#pragma once

#include <coffret/baseline_codecs.h>
#include <coffret/codec_registry.hpp>

namespace coffret {

/// Has rle, huffman, lzw and zstd. It searches no folder, and so never loads a library.
inline CodecRegistry baseline_codecs() {
  RegistryOptions options;
  options.search_standard_directories = false;
  options.static_plugins = {COFFRET_BASELINE_CODECS};
  return CodecRegistry{options};
}

}  // namespace coffret

// The shipped plugin, as the tests call it.
#pragma once

#include <coffret/codec_registry.hpp>

#include <cstddef>
#include <optional>

COFFRET_PLUGIN_STATIC_ENTRY(lzw);

namespace coffret::test {

inline Codec lzw_codec() {
  return CodecRegistry{{.search_standard_directories = false, .static_plugins = {coffret_plugin_lzw}}}.get("lzw");
}

inline Bytes lzw_encode(ByteView input, const CoderOptions& options = {}) {
  return Coder{lzw_codec(), options}.encode(input);
}

inline Bytes lzw_decode(ByteView block, std::size_t size, const std::optional<Dictionary>& dictionary = std::nullopt) {
  Bytes output(size);
  Coder{lzw_codec(), {.dictionary = dictionary}}.decode(block, output);
  return output;
}

}  // namespace coffret::test

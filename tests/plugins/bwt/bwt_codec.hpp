#pragma once

#include <coffret/codec_registry.hpp>

COFFRET_PLUGIN_STATIC_ENTRY(bwt);

namespace coffret::test {

inline Codec bwt_codec() {
  return CodecRegistry{{.search_standard_directories = false, .static_plugins = {coffret_plugin_bwt}}}.get("bwt");
}

inline Bytes encode_block(ByteView input, int level = default_level) {
  return Coder{bwt_codec(), {.level = level}}.encode(input);
}

inline Bytes decode_block(ByteView block, std::size_t decoded_bytes) {
  Bytes output(decoded_bytes);
  Coder{bwt_codec()}.decode(block, output);
  return output;
}

inline Bytes joined(std::initializer_list<Bytes> parts) {
  Bytes all;
  for (const Bytes& part : parts) {
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

inline Bytes repeated(std::string_view text, std::size_t count) {
  Bytes all;
  for (; count > 0; --count) {
    all.insert(all.end(), text.begin(), text.end());
  }
  return all;
}

}  // namespace coffret::test

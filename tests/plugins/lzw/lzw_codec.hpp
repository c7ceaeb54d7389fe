// The shipped plugin, as the tests call it.
#pragma once

#include "sdk/support/sources.hpp"

#include <coffret/codec_registry.hpp>
#include <coffret/filter.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

COFFRET_PLUGIN_STATIC_ENTRY(lzw);

namespace coffret::test {

inline CodecRegistry lzw_registry() {
  return CodecRegistry{{.search_standard_directories = false, .static_plugins = {coffret_plugin_lzw}}};
}

inline Codec lzw_codec() {
  return lzw_registry().get("lzw");
}

inline Bytes lzw_encode(ByteView input, const CoderOptions& options = {}) {
  return Coder{lzw_codec(), options}.encode(input);
}

inline Bytes lzw_decode(ByteView block, std::size_t size, const std::optional<Dictionary>& dictionary = std::nullopt) {
  Bytes output(size);
  Coder{lzw_codec(), {.dictionary = dictionary}}.decode(block, output);
  return output;
}

/// What `coffret::encode` or `coffret::decode` needs for the codec `lzw:OPTIONS`.
inline FilterOptions lzw_filter(const std::string& options) {
  return {.codec = "lzw:" + options, .codecs = lzw_registry()};
}

/// The plugin is given `step_bytes` at a time.
inline Bytes filtered(decltype(encode) filter, const std::string& options, ByteView input, std::size_t step_bytes) {
  TricklingSource source{input, step_bytes};
  MemorySink sink;
  filter(source, sink, lzw_filter(options));
  return std::move(sink.bytes());
}

inline Bytes encode_stream(const std::string& options, ByteView input, std::size_t step_bytes = SIZE_MAX) {
  return filtered(encode, options, input, step_bytes);
}

inline Bytes decode_stream(const std::string& options, ByteView input, std::size_t step_bytes = SIZE_MAX) {
  return filtered(decode, options, input, step_bytes);
}

inline Bytes joined(std::initializer_list<Bytes> parts) {
  Bytes bytes;
  for (const Bytes& part : parts) {
    bytes.insert(bytes.end(), part.begin(), part.end());
  }
  return bytes;
}

}  // namespace coffret::test

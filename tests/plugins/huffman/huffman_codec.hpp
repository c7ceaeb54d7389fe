// The codec under test, and bitstreams written by hand.
#pragma once

#include <coffret/bytes.hpp>
#include <coffret/codec_registry.hpp>

#include <cstddef>
#include <string>
#include <string_view>

COFFRET_PLUGIN_STATIC_ENTRY(huffman);

namespace coffret::test {

inline CodecRegistry huffman_registry() {
  return CodecRegistry{{.search_standard_directories = false, .static_plugins = {coffret_plugin_huffman}}};
}

inline Codec huffman_codec() {
  return huffman_registry().get("huffman");
}

inline Dictionary tree_from_text(std::string_view text) {
  return Dictionary::parse_text(huffman_codec(), text);
}

/// e=00 x=010 r=011 c=10 i=11
inline constexpr std::string_view exercice_tree = "##*e#*x*r#*c*i";

/// The tree in which byte n has n ones and a zero as its code, and the last byte has only ones.
inline std::string chain_tree(int depth) {
  std::string text;
  for (int symbol = 0; symbol < depth; ++symbol) {
    text += {'#', '*', static_cast<char>(symbol)};
  }

  return text + '*' + static_cast<char>(depth);
}

/// Packs 0s and 1s in the order of the stream, so each field reads lowest bit first. Spaces are ignored.
inline Bytes stream_of(std::string_view digits) {
  Bytes bytes;
  std::size_t position = 0;

  for (const char digit : digits) {
    if (digit != ' ') {
      bytes.resize(position / 8 + 1);
      bytes.back() |= static_cast<std::uint8_t>((digit - '0') << position++ % 8);
    }
  }

  return bytes;
}

}  // namespace coffret::test

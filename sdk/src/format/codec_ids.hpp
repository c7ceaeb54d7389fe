// How the format names codecs (codec-ids.md).
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string_view>

namespace coffret::format {

struct ReservedCodec {
  std::uint64_t id;
  std::string_view name;
};

/// The codecs that ship with Coffret.
inline constexpr std::array<ReservedCodec, 10> shipped_codecs{{{1, "rle"},
                                                               {2, "huffman"},
                                                               {3, "lzw"},
                                                               {4, "zstd"},
                                                               {5, "lz4"},
                                                               {6, "xz"},
                                                               {7, "bwt"},
                                                               {8, "x86"},
                                                               {9, "arm64"},
                                                               {10, "delta"}}};

/// Every install has these, so metadata frames may use them and readers know their names.
inline constexpr std::span baseline_codecs = std::span{shipped_codecs}.first<4>();

/// Empty for any other id.
constexpr std::string_view baseline_codec_name(std::uint64_t id) {
  for (const ReservedCodec& codec : baseline_codecs) {
    if (codec.id == id) {
      return codec.name;
    }
  }
  return {};
}

constexpr bool is_baseline_codec(std::uint64_t id) {
  return !baseline_codec_name(id).empty();
}

inline constexpr std::size_t max_codec_name_bytes = 32;

/// Such a name is safe to print and cannot be a path.
constexpr bool is_valid_codec_name(std::string_view name) {
  const auto is_allowed = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '-' || c == '_';
  };
  return !name.empty() && name.size() <= max_codec_name_bytes && std::all_of(name.begin(), name.end(), is_allowed);
}

/// The name of a kind of content, such as "x86 code". It is safe to print.
constexpr bool is_valid_kind_name(std::string_view name) {
  const auto is_printable = [](char c) { return c >= ' ' && c <= '~'; };
  return !name.empty() && name.size() <= max_codec_name_bytes && std::all_of(name.begin(), name.end(), is_printable);
}

}  // namespace coffret::format

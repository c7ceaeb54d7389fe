// A dictionary in Zstandard's own format (zstd.md, "Dictionary").
#pragma once

#include <coffret/plugin.hpp>

#include "zstd/handle.hpp"

namespace coffret::zstd {

class Dictionary {
 public:
  /// ZSTD_MAGIC_DICTIONARY as it is stored.
  static constexpr std::array<std::uint8_t, 4> magic{0x37, 0xa4, 0x30, 0xec};

  static Dictionary train(const plugin::Settings& settings, std::span<const plugin::Input> samples,
                          std::size_t max_bytes);

  static Dictionary deserialize(plugin::Input bytes);
  const std::vector<std::uint8_t>& serialize() const { return bytes_; }

  static Dictionary parse_text(std::string_view text);
  std::string text() const;

  std::string table() const;

  /// An encoder's digest depends on its level, so each encoder makes its own. Decoders share one.
  Handle<ZSTD_CDict> digest_for_encoding(int zstd_level) const;
  const ZSTD_DDict* digest_for_decoding() const { return decoding_digest_.get(); }

 private:
  explicit Dictionary(plugin::Input bytes);

  std::vector<std::uint8_t> bytes_;
  std::size_t content_offset_;
  Handle<ZSTD_DDict> decoding_digest_;
};

}  // namespace coffret::zstd

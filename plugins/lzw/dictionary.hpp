// The phrases that a primed table starts with (lzw.md, "Dictionaries").
#pragma once

#include "lzw/codes.hpp"
#include "lzw/presets.hpp"

#include <coffret/plugin.hpp>

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace coffret::lzw {

class Dictionary {
 public:
  /// Leaves half of the widest table to the block's own phrases.
  static constexpr std::size_t max_phrases = (std::size_t{1} << (max_code_bits - 1)) - byte_codes;

  /// Keeps the spelt-out phrases below 8 MiB.
  static constexpr std::size_t max_phrase_bytes = 255;

  static constexpr std::size_t serialized_header_bytes = 2;
  static constexpr std::size_t serialized_phrase_bytes = 3;

  static Dictionary train(const plugin::Settings& settings, std::span<const plugin::Input> samples,
                          std::size_t max_bytes);

  static Dictionary deserialize(plugin::Input bytes);
  std::vector<std::uint8_t> serialize() const;

  static Dictionary parse_text(std::string_view text);
  std::string text() const;

  /// For people: the first phrases, and totals.
  std::string table() const;

  /// In the order of their codes, from 256.
  std::span<const Phrase> phrases() const { return phrases_; }
  const Presets& presets() const { return presets_; }

  /// The width of its highest code.
  unsigned code_bits() const { return static_cast<unsigned>(std::bit_width(presets_.count() - 1)); }

 private:
  Dictionary() = default;

  /// Returns the phrase's code, which is the next one if the phrase is new. Throws if that would break a rule.
  Code find_or_add(Phrase phrase);

  void require_phrases() const;

  std::vector<Phrase> phrases_;
  Presets presets_;
  std::unordered_map<std::uint32_t, Code> codes_;
};

}  // namespace coffret::lzw

// The options, and which of them go together (lzw.md and lzw-streams.md, "Options").
#pragma once

#include "lzw/parser.hpp"

#include <coffret/plugin.hpp>

#include <array>
#include <cstddef>

namespace coffret::lzw {

enum class Format { block, compress, gif, tiff };

/// When a full table gives way to a fresh one: at once, when it stops paying, or not at all.
enum class ResetPolicy { full, adaptive, never };

inline constexpr unsigned min_pixel_bits = 2;
inline constexpr unsigned max_pixel_bits = 8;

/// The widest code of GIF and TIFF.
inline constexpr unsigned image_code_bits = 12;

/// Programs that allow 9 disagree on the width of the codes once the table is full.
inline constexpr unsigned min_compress_bits = 10;

inline constexpr std::array bits_words{"auto", "9", "10", "11", "12", "13", "14", "15", "16"};
inline constexpr std::array reset_words{"auto", "full", "adaptive", "never"};  // then in the order of ResetPolicy
inline constexpr std::array format_words{"block", "compress", "gif", "tiff"};  // in the order of Format

inline constexpr std::array option_list{
    plugin::word_option("bits", "The widest code; auto follows the format and the level", bits_words),
    plugin::number_option("phrase", "The longest phrase, in bytes", 2, unlimited_phrase_bytes, unlimited_phrase_bytes),
    plugin::word_option("reset", "When a full table is dropped: at once, when it stops paying, or never", reset_words),
    plugin::word_option("format", "For encode and decode: a .Z file, GIF image data or a TIFF strip", format_words),
    plugin::number_option("min-code-size", "For format=gif: the bits of a pixel", min_pixel_bits, max_pixel_bits,
                          max_pixel_bits)};

struct EncoderOptions {
  Format format;
  unsigned max_bits;
  std::size_t max_phrase_bytes;
  ResetPolicy reset;
  unsigned pixel_bits;  ///< GIF's minimum code size

  /// Throws if the format cannot honour an option, or the dictionary.
  static EncoderOptions read(const plugin::Settings& settings);

  /// Also throws if the format is a classic one.
  static EncoderOptions read_for_blocks(const plugin::Settings& settings);
};

Format format_of(const plugin::Settings& settings);

void refuse_dictionary_unless_block(Format format);

}  // namespace coffret::lzw

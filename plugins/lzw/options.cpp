#include "lzw/options.hpp"

#include <algorithm>
#include <string>

namespace coffret::lzw {
namespace {

enum OptionPosition { bits_option, phrase_option, reset_option, format_option, min_code_size_option };

constexpr std::int64_t auto_word = 0;

// Wider codes give smaller blocks, until the encoder's tables outgrow the second-level cache and slow it down.
constexpr std::array<unsigned, 9> bits_by_level{12, 12, 13, 14, 14, 15, 15, 16, 16};

[[noreturn]] void refuse(Format format, const std::string& cause) {
  throw plugin::Failure{COFFRET_PLUGIN_BAD_OPTION,
                        std::string{"format="} + format_words[static_cast<std::size_t>(format)] + ' ' + cause};
}

unsigned max_bits_of(const plugin::Settings& settings) {
  if (const std::int64_t word = settings.option(bits_option); word != auto_word) {
    return min_code_bits + static_cast<unsigned>(word) - 1;
  }

  if (format_of(settings) == Format::block) {
    return bits_by_level.at(settings.level() - 1);
  }
  return format_of(settings) == Format::compress ? max_code_bits : image_code_bits;
}

ResetPolicy reset_of(const plugin::Settings& settings) {
  if (const std::int64_t word = settings.option(reset_option); word != auto_word) {
    return static_cast<ResetPolicy>(word - 1);
  }

  return format_of(settings) == Format::compress ? ResetPolicy::adaptive : ResetPolicy::full;
}

void check_against_format(const EncoderOptions& options) {
  const Format format = options.format;

  if (format == Format::compress && options.max_bits < min_compress_bits) {
    refuse(format, "takes bits=10 to 16, since programs disagree on how to read 9");
  }
  if ((format == Format::gif || format == Format::tiff) && options.max_bits != image_code_bits) {
    refuse(format, "takes only bits=12");
  }
  if (format == Format::tiff && options.reset != ResetPolicy::full) {
    refuse(format, "must drop a full table at once, so it takes only reset=full");
  }
  if (format != Format::gif && options.pixel_bits != max_pixel_bits) {
    refuse(format, "codes whole bytes; min-code-size is for format=gif");
  }
}

}  // namespace

EncoderOptions EncoderOptions::read(const plugin::Settings& settings) {
  const EncoderOptions options{.format = format_of(settings),
                               .max_bits = max_bits_of(settings),
                               .max_phrase_bytes = static_cast<std::size_t>(settings.option(phrase_option)),
                               .reset = reset_of(settings),
                               .pixel_bits = static_cast<unsigned>(settings.option(min_code_size_option))};

  check_against_format(options);
  if (settings.dictionary<void>() != nullptr) {
    refuse_dictionary_unless_block(options.format);
  }
  return options;
}

EncoderOptions EncoderOptions::read_for_blocks(const plugin::Settings& settings) {
  if (format_of(settings) != Format::block) {
    refuse(format_of(settings), "is for encode and decode only, not for an archive or a chain of codecs");
  }

  return read(settings);
}

Format format_of(const plugin::Settings& settings) {
  return static_cast<Format>(settings.option(format_option));
}

void refuse_dictionary_unless_block(Format format) {
  if (format != Format::block) {
    refuse(format, "has no place for a dictionary");
  }
}

}  // namespace coffret::lzw

// The lzw plugin: its options and its entry point. format-spec/lzw.md has the bitstream.
#include "lzw/block_decoder.hpp"
#include "lzw/block_encoder.hpp"
#include "lzw/dictionary.hpp"

#include <coffret/plugin.hpp>

#include <algorithm>
#include <array>

namespace coffret::lzw {
namespace {

enum OptionPosition { bits_option, phrase_option, reset_option };

constexpr std::array bits_words{"auto", "9", "10", "11", "12", "13", "14", "15", "16"};
constexpr std::array reset_words{"full", "adaptive", "never"};  // in the order of ResetPolicy

// Wider codes give smaller blocks, until the encoder's tables outgrow the second-level cache and slow it down.
constexpr std::array<unsigned, 9> bits_by_level{12, 12, 13, 14, 14, 15, 15, 16, 16};

unsigned max_bits_of(const plugin::Settings& settings) {
  const auto word = static_cast<unsigned>(settings.option(bits_option));
  if (word == 0) {
    return bits_by_level[std::clamp<std::size_t>(settings.level(), 1, bits_by_level.size()) - 1];
  }

  return min_code_bits + word - 1;
}

EncoderOptions encoder_options_of(const plugin::Settings& settings) {
  return {.max_bits = max_bits_of(settings),
          .max_phrase_bytes = static_cast<std::size_t>(settings.option(phrase_option)),
          .reset = static_cast<ResetPolicy>(settings.option(reset_option))};
}

class Lzw {
 public:
  using Dictionary = lzw::Dictionary;

  static constexpr plugin::Identity identity{
      .id = 3, .name = "lzw", .summary = "Lempel-Ziv-Welch: one code for each phrase that was seen before"};

  static constexpr std::array options{
      plugin::word_option("bits", "The widest code; auto follows the level", bits_words),
      plugin::number_option("phrase", "The longest phrase, in bytes", 2, unlimited_phrase_bytes,
                            unlimited_phrase_bytes),
      plugin::word_option("reset", "When a full table is dropped: at once, when it stops paying, or never",
                          reset_words)};

  explicit Lzw(const plugin::Settings& settings)
      : encoder_{encoder_options_of(settings), settings.dictionary<Dictionary>()},
        decoder_{settings.dictionary<Dictionary>()} {}

  static std::size_t bound(std::size_t input_bytes) { return BlockEncoder::bound(input_bytes); }
  std::size_t encode(plugin::Input input, plugin::Output output) { return encoder_.encode(input, output); }
  void decode(plugin::Input input, plugin::Output output) { decoder_.decode(input, output); }

 private:
  BlockEncoder encoder_;
  BlockDecoder decoder_;
};

}  // namespace
}  // namespace coffret::lzw

COFFRET_PLUGIN_ENTRY(lzw) {
  return coffret::plugin::describe<coffret::lzw::Lzw>(host_abi_version);
}

#include <coffret/plugin.hpp>

#include "rle/decoder.hpp"
#include "rle/dictionary.hpp"
#include "rle/encoder.hpp"
#include "rle/explanation.hpp"

namespace coffret::rle {
namespace {

class RleCodec {
 public:
  using Dictionary = rle::Dictionary;

  static constexpr plugin::Identity identity{.id = 1, .name = "rle", .summary = "Run-length coding: the fastest"};
  static constexpr std::array options{plugin::word_option("width", "Bytes in each element of a run", width_words)};

  explicit RleCodec(const plugin::Settings& settings)
      : kernels_{kernels_for(settings.cpu_level())},
        shared_palette_{palette_of(settings.dictionary<Dictionary>())},
        encoder_{settings, shared_palette_} {}

  static std::size_t bound(std::size_t input_bytes) { return Encoder::bound(input_bytes); }
  std::size_t encode(plugin::Input input, plugin::Output output) { return encoder_.encode(input, output); }
  void decode(plugin::Input input, plugin::Output output) { decode_block(kernels_, shared_palette_, input, output); }

  static std::string explain(const plugin::Settings& settings, plugin::Input input) {
    const Palette* shared_palette = palette_of(settings.dictionary<Dictionary>());
    std::vector<std::uint8_t> block(bound(input.size()));
    block.resize(Encoder{settings, shared_palette}.encode(input, block));
    return explain_block(shared_palette, input, block);
  }

 private:
  static const Palette* palette_of(const Dictionary* dictionary) {
    return dictionary == nullptr ? nullptr : &dictionary->palette;
  }

  const Kernels& kernels_;
  const Palette* shared_palette_;
  Encoder encoder_;
};

}  // namespace
}  // namespace coffret::rle

COFFRET_PLUGIN_ENTRY(rle) {
  return coffret::plugin::describe<coffret::rle::RleCodec>(host_abi_version);
}

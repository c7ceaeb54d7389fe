// The lzw plugin: what it offers, and its entry point. format-spec/lzw.md and lzw-streams.md have the bitstreams.
#include "lzw/block_decoder.hpp"
#include "lzw/block_encoder.hpp"
#include "lzw/dictionary.hpp"
#include "lzw/explanation.hpp"
#include "lzw/options.hpp"
#include "lzw/stream_decoder.hpp"
#include "lzw/stream_encoder.hpp"

#include <coffret/plugin.hpp>

#include <memory>
#include <string>

namespace coffret::lzw {
namespace {

class LzwCodec {
 public:
  using Dictionary = lzw::Dictionary;

  static constexpr plugin::Identity identity{
      .id = 3, .name = "lzw", .summary = "Lempel-Ziv-Welch: one code for each phrase that was seen before"};

  static constexpr auto options = option_list;

  static std::unique_ptr<plugin::Stream> open_stream(const plugin::Settings& settings, plugin::Direction direction) {
    const EncoderOptions chosen = EncoderOptions::read(settings);
    if (chosen.format == Format::block) {
      return nullptr;
    }

    if (direction == plugin::Direction::encode) {
      return std::make_unique<StreamEncoder>(chosen);
    }
    return std::make_unique<StreamDecoder>(chosen.format);
  }

  static std::string explain(const plugin::Settings& settings, plugin::Input input) {
    return explain_encoding(EncoderOptions::read(settings), settings.dictionary<Dictionary>(), input);
  }

  explicit LzwCodec(const plugin::Settings& settings)
      : encoder_{EncoderOptions::read_for_blocks(settings), settings.dictionary<Dictionary>()},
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
  return coffret::plugin::describe<coffret::lzw::LzwCodec>(host_abi_version);
}

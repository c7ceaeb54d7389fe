#include <coffret/plugin.hpp>

#include "x86/census.hpp"
#include "x86/decoder.hpp"
#include "x86/encoder.hpp"
#include "x86/explanation.hpp"

namespace coffret::x86 {
namespace {

/// After the first, these are in the order of Mode.
constexpr std::array bits_words{"auto", "64", "32"};

class X86Codec {
 public:
  static constexpr plugin::Identity identity{
      .id = 8, .name = "x86", .summary = "A filter for x86 programs, to put before a compressor"};
  static constexpr plugin::Kind kind{.name = "x86 code", .is_filter = true};
  static constexpr std::array options{plugin::word_option("bits", "Take all input as code of this width", bits_words)};

  explicit X86Codec(const plugin::Settings& settings)
      : encoder_{kernels_for(settings.cpu_level()), forced_mode(settings)},
        decoder_{kernels_for(settings.cpu_level())} {}

  static std::size_t bound(std::size_t input_bytes) { return Encoder::bound(input_bytes); }
  std::size_t encode(plugin::Input input, plugin::Output output) { return encoder_.encode(input, output); }
  void decode(plugin::Input input, plugin::Output output) { decoder_.decode(input, output); }

  static int rate(const plugin::Settings& settings, plugin::Input sample) noexcept {
    return rating_of(kernels_for(settings.cpu_level()).take_census(sample.data(), std::min(sample.size(), page_bytes)));
  }

  static std::uint64_t working_bytes(const plugin::Settings& /*settings*/, plugin::Direction direction,
                                     std::uint64_t block_bytes) noexcept {
    return sizeof(X86Codec) + (direction == plugin::Direction::encode ? Encoder::side_stream_bytes(block_bytes) : 0);
  }

  static std::string explain(const plugin::Settings& settings, plugin::Input input) {
    std::vector<std::uint8_t> block(bound(input.size()));
    block.resize(std::make_unique<X86Codec>(settings)->encode(input, block));
    return explain_block(input, block);
  }

 private:
  static std::optional<Mode> forced_mode(const plugin::Settings& settings) {
    return settings.option(0) == 0 ? std::nullopt : std::optional{static_cast<Mode>(settings.option(0))};
  }

  Encoder encoder_;
  Decoder decoder_;
};

}  // namespace
}  // namespace coffret::x86

COFFRET_PLUGIN_ENTRY(x86) {
  return coffret::plugin::describe<coffret::x86::X86Codec>(host_abi_version);
}

#include <coffret/plugin.hpp>

#include "zstd/dictionary.hpp"
#include "zstd/explanation.hpp"
#include "zstd/frame.hpp"

#include <optional>

namespace coffret::zstd {
namespace {

class ZstdCodec {
 public:
  using Dictionary = zstd::Dictionary;

  static constexpr plugin::Identity identity{.id = 4, .name = "zstd", .summary = "Zstandard: small and fast"};
  static constexpr std::array options{
      plugin::number_option("level", "Zstandard's own level; 0 follows the general level", -100, 22, 0),
      plugin::number_option("long", "Also find repeats up to 2^N bytes back, N from 10; 0 does not", 0, 30, 0)};

  explicit ZstdCodec(const plugin::Settings& settings)
      : effort_{effort_for(settings)}, dictionary_{settings.dictionary<Dictionary>()} {
    if (effort_.long_window_log != 0 && effort_.long_window_log < min_window_log) {
      throw plugin::Failure{COFFRET_PLUGIN_BAD_OPTION, "long is 0, or from 10 to 30"};
    }
  }

  static std::size_t bound(std::size_t input_bytes) { return ZSTD_compressBound(input_bytes); }

  std::size_t encode(plugin::Input input, plugin::Output output) {
    if (!encoder_) {
      encoder_.emplace(effort_, dictionary_);
    }
    return encoder_->encode(input, output);
  }

  void decode(plugin::Input input, plugin::Output output) {
    if (!decoder_) {
      decoder_.emplace(dictionary_);
    }
    decoder_->decode(input, output);
  }

  static std::uint64_t working_bytes(const plugin::Settings& settings, plugin::Direction direction,
                                     std::uint64_t block_bytes) noexcept {
    return direction == plugin::Direction::encode ? FrameEncoder::working_bytes(effort_for(settings), block_bytes)
                                                  : FrameDecoder::working_bytes;
  }

  static std::string explain(const plugin::Settings& settings, plugin::Input input) {
    ZstdCodec codec{settings};
    std::vector<std::uint8_t> frame(bound(input.size()));
    frame.resize(codec.encode(input, frame));

    return "Zstandard level " + std::to_string(codec.effort_.zstd_level) +
           (codec.dictionary_ == nullptr ? ", without a dictionary" : ", with a dictionary") + ", by libzstd " +
           ZSTD_versionString() + ".\n" + explain_frame(frame, input.size());
  }

 private:
  static constexpr int min_window_log = 10;

  static Effort effort_for(const plugin::Settings& settings) {
    const auto long_window_log = static_cast<int>(settings.option(1));
    if (const auto chosen = static_cast<int>(settings.option(0)); chosen != 0) {
      return {.zstd_level = chosen, .long_window_log = long_window_log};
    }

    constexpr std::array<int, 9> by_hint{1, 2, 3, 5, 7, 9, 12, 16, 19};
    const int zstd_level = by_hint[settings.level() - 1];

    // With a smaller table of short matches, more of level 3's tables stay in the CPU's cache.
    const bool is_trimmed = zstd_level == 3 && settings.dictionary<Dictionary>() == nullptr;
    return {.zstd_level = zstd_level, .chain_log = is_trimmed ? 14 : 0, .long_window_log = long_window_log};
  }

  Effort effort_;
  const Dictionary* dictionary_;

  // Made on first use: most contexts work in one direction only.
  std::optional<FrameEncoder> encoder_;
  std::optional<FrameDecoder> decoder_;
};

}  // namespace
}  // namespace coffret::zstd

COFFRET_PLUGIN_ENTRY(zstd) {
  return coffret::plugin::describe<coffret::zstd::ZstdCodec>(host_abi_version);
}

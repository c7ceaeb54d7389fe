#include <coffret/plugin.hpp>

#include "xz/block.hpp"

namespace coffret::xz {
namespace {

constexpr std::array filter_words{"none", "x86"};

class XzCodec : public BlockCoder {
 public:
  static constexpr plugin::Identity identity{.id = 6, .name = "xz", .summary = "LZMA2: small and slow"};
  static constexpr std::array options{
      plugin::word_option("filter", "x86 makes machine code for that CPU more repetitive first", filter_words),
      plugin::number_option("window", "Find repeats up to 2^N bytes back; 0 follows the level", 0, 28, 0),
      plugin::number_option("lc", "Bits of the byte before that predict a literal; at most 4 - lp count", 0, 4, 3),
      plugin::number_option("lp", "Bits of the position that predict a literal", 0, 4, 0),
      plugin::number_option("pb", "Bits of the position that predict a match", 0, 4, 2),
      plugin::number_option("nice", "A match of this length ends the search; 0 follows the level", 0, 273, 0)};

  explicit XzCodec(const plugin::Settings& settings) : BlockCoder{tuning_of(settings)} {}

  static std::uint64_t working_bytes(const plugin::Settings& settings, plugin::Direction direction,
                                     std::uint64_t block_bytes) noexcept {
    return direction == plugin::Direction::encode ? encoding_bytes(tuning_of(settings), block_bytes)
                                                  : decoding_bytes(block_bytes);
  }

 private:
  static Tuning tuning_of(const plugin::Settings& settings) {
    const auto number = [&settings](std::size_t position) {
      return static_cast<std::uint32_t>(settings.option(position));
    };
    return {.preset = settings.level(),
            .filters_x86 = number(0) == 1,
            .window_log = number(1),
            .literal_context_bits = number(2),
            .literal_position_bits = number(3),
            .position_bits = number(4),
            .nice_length = number(5)};
  }
};

}  // namespace
}  // namespace coffret::xz

COFFRET_PLUGIN_ENTRY(xz) {
  return coffret::plugin::describe<coffret::xz::XzCodec>(host_abi_version);
}

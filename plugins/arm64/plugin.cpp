#include <coffret/plugin.hpp>

#include "arm64/census.hpp"
#include "arm64/decoder.hpp"
#include "arm64/encoder.hpp"
#include "arm64/explanation.hpp"

namespace coffret::arm64 {
namespace {

/// In the order of Scope.
constexpr std::array scope_words{"code", "all"};

class Arm64Codec {
 public:
  static constexpr plugin::Identity identity{
      .id = 9, .name = "arm64", .summary = "A filter for ARM64 programs, to put before a compressor"};
  static constexpr plugin::Kind kind{.name = "ARM64 code", .is_filter = true};
  static constexpr std::array options{
      plugin::word_option("scope", "Rewrite what looks like code, or all input", scope_words)};

  explicit Arm64Codec(const plugin::Settings& settings) : scope_{static_cast<Scope>(settings.option(0))} {}

  static std::size_t bound(std::size_t input_bytes) { return encoded_bound(input_bytes); }
  std::size_t encode(plugin::Input input, plugin::Output output) {
    return encode_block(input, output, scope_, sorted_);
  }
  void decode(plugin::Input input, plugin::Output output) { decode_block(input, output, sorted_); }

  static int rate(const plugin::Settings& /*settings*/, plugin::Input sample) noexcept {
    return take_census(sample).rating;
  }

  static std::string explain(const plugin::Settings& settings, plugin::Input input) {
    std::vector<std::uint8_t> block(bound(input.size()));
    block.resize(std::make_unique<Arm64Codec>(settings)->encode(input, block));
    return explain_block(input, block);
  }

 private:
  Scope scope_;
  SortedWords sorted_;
};

}  // namespace
}  // namespace coffret::arm64

COFFRET_PLUGIN_ENTRY(arm64) {
  return coffret::plugin::describe<coffret::arm64::Arm64Codec>(host_abi_version);
}

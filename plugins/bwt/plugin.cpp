#include <coffret/plugin.hpp>

#include "bwt/block.hpp"
#include "bwt/explanation.hpp"
#include "bwt/rating.hpp"

namespace coffret::bwt {
namespace {

class BwtCodec {
 public:
  static constexpr plugin::Identity identity{.id = 7, .name = "bwt", .summary = "Block sorting: the smallest for text"};
  static constexpr plugin::Kind kind{.name = "text"};

  explicit BwtCodec(const plugin::Settings& settings) : model_{model_for(settings)} {}

  static std::size_t bound(std::size_t input_bytes) { return block_bound(input_bytes); }
  std::size_t encode(plugin::Input input, plugin::Output output) const { return encode_block(input, model_, output); }
  static void decode(plugin::Input input, plugin::Output output) { decode_block(input, output); }

  static std::string explain(const plugin::Settings& settings, plugin::Input input) {
    return bwt::explain(input, model_for(settings));
  }

  static int rate(const plugin::Settings& /*settings*/, plugin::Input sample) noexcept { return rate_as_text(sample); }

  static std::uint64_t working_bytes(const plugin::Settings& /*settings*/, plugin::Direction direction,
                                     std::uint64_t block_bytes) noexcept {
    return block_working_bytes(direction, block_bytes);
  }

 private:
  static Model model_for(const plugin::Settings& settings) {
    return settings.level() >= 9 ? Model::strong : Model::fast;
  }

  Model model_;
};

}  // namespace
}  // namespace coffret::bwt

COFFRET_PLUGIN_ENTRY(bwt) {
  return coffret::plugin::describe<coffret::bwt::BwtCodec>(host_abi_version);
}

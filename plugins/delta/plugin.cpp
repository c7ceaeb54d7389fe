#include <coffret/plugin.hpp>

#include "delta/block.hpp"
#include "delta/explanation.hpp"
#include "delta/rating.hpp"
#include "delta/table_finder.hpp"

namespace coffret::delta {
namespace {

class DeltaCodec {
 public:
  static constexpr plugin::Identity identity{
      .id = 10, .name = "delta", .summary = "A filter for samples and tables of fixed width"};
  static constexpr std::array options{
      plugin::number_option("stride", "Bytes in each record; 0 finds them", 0, max_stride_bytes, 0)};
  static constexpr plugin::Kind kind{.name = "fixed-width samples", .is_filter = true};

  explicit DeltaCodec(const plugin::Settings& settings) : stride_bytes_{stride_of(settings)} {}

  static std::size_t bound(std::size_t input_bytes) { return input_bytes + header_bound(input_bytes); }

  std::size_t encode(plugin::Input input, plugin::Output output) const {
    return encode_block(find_tables(input, stride_bytes_), input, output);
  }

  static void decode(plugin::Input input, plugin::Output output) { decode_block(input, output); }

  static int rate(const plugin::Settings& /*settings*/, plugin::Input sample) noexcept { return rate_sample(sample); }

  static std::string explain(const plugin::Settings& settings, plugin::Input input) {
    return explain_tables(find_tables(input, stride_of(settings)), input);
  }

 private:
  static std::size_t stride_of(const plugin::Settings& settings) {
    return static_cast<std::size_t>(settings.option(0));
  }

  std::size_t stride_bytes_;
};

}  // namespace
}  // namespace coffret::delta

COFFRET_PLUGIN_ENTRY(delta) {
  return coffret::plugin::describe<coffret::delta::DeltaCodec>(host_abi_version);
}

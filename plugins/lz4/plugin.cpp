#include <coffret/plugin.hpp>

#include "lz4/block.hpp"

namespace coffret::lz4 {
namespace {

class Lz4Codec : public BlockCoder {
 public:
  static constexpr plugin::Identity identity{.id = 5, .name = "lz4", .summary = "LZ4: very quick to decode"};

  using BlockCoder::BlockCoder;
};

}  // namespace
}  // namespace coffret::lz4

COFFRET_PLUGIN_ENTRY(lz4) {
  return coffret::plugin::describe<coffret::lz4::Lz4Codec>(host_abi_version);
}

#include <coffret/plugin.hpp>

#include "xz/block.hpp"

namespace coffret::xz {
namespace {

constexpr std::array filter_words{"none", "x86"};

class XzCodec : public BlockCoder {
 public:
  static constexpr plugin::Identity identity{.id = 6, .name = "xz", .summary = "LZMA2: small and slow"};
  static constexpr std::array options{
      plugin::word_option("filter", "x86 makes machine code for that CPU more repetitive first", filter_words)};

  explicit XzCodec(const plugin::Settings& settings) : BlockCoder{settings.level(), settings.option(0) == 1} {}
};

}  // namespace
}  // namespace coffret::xz

COFFRET_PLUGIN_ENTRY(xz) {
  return coffret::plugin::describe<coffret::xz::XzCodec>(host_abi_version);
}

// The huffman codec's entry point. format-spec/huffman.md has the bitstream.
#include "huffman/block.hpp"
#include "huffman/dictionary.hpp"
#include "huffman/kernels.hpp"

#include <coffret/plugin.hpp>

namespace coffret::huffman {
namespace {

class Codec : public BlockCoder {
 public:
  using Dictionary = huffman::Dictionary;

  static constexpr plugin::Identity identity{
      .id = 2, .name = "huffman", .summary = "Optimal prefix codes: short codes for common bytes"};

  explicit Codec(const plugin::Settings& settings)
      : BlockCoder{kernels_for(settings.cpu_level()), settings.dictionary<Dictionary>()} {}
};

}  // namespace
}  // namespace coffret::huffman

COFFRET_PLUGIN_ENTRY(huffman) {
  return coffret::plugin::describe<coffret::huffman::Codec>(host_abi_version);
}

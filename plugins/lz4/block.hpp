// One LZ4 block, by liblz4 (format-spec/lz4.md).
#pragma once

#include <coffret/plugin.hpp>

namespace coffret::lz4 {

class BlockCoder {
 public:
  explicit BlockCoder(const plugin::Settings& settings) : level_{settings.level()} {}

  static std::size_t bound(std::size_t input_bytes);
  std::size_t encode(plugin::Input input, plugin::Output output);
  static void decode(plugin::Input input, plugin::Output output);

 private:
  std::uint32_t level_;
  std::vector<std::uint64_t> state_;  // liblz4 wants it aligned, and resets it for each block
};

}  // namespace coffret::lz4

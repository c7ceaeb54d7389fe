// One .xz stream as a block, by liblzma (format-spec/xz.md).
#pragma once

#include <coffret/plugin.hpp>

namespace coffret::xz {

class BlockCoder {
 public:
  BlockCoder(std::uint32_t preset, bool filters_x86) : preset_{preset}, filters_x86_{filters_x86} {}

  static std::size_t bound(std::size_t input_bytes);
  std::size_t encode(plugin::Input input, plugin::Output output) const;
  static void decode(plugin::Input input, plugin::Output output);

 private:
  std::uint32_t preset_;
  bool filters_x86_;
};

}  // namespace coffret::xz

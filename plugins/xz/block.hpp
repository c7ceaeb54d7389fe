// One .xz stream as a block, by liblzma (format-spec/xz.md).
#pragma once

#include <coffret/plugin.hpp>

namespace coffret::xz {

struct Tuning {
  std::uint32_t preset = 0;
  bool filters_x86 = false;
  std::uint32_t window_log = 0;  ///< 0 keeps the preset's window

  // LZMA's lc, lp and pb.
  std::uint32_t literal_context_bits = 0;
  std::uint32_t literal_position_bits = 0;
  std::uint32_t position_bits = 0;

  std::uint32_t nice_length = 0;  ///< 0 keeps the preset's
};

class BlockCoder {
 public:
  explicit BlockCoder(const Tuning& tuning);

  static std::size_t bound(std::size_t input_bytes);
  std::size_t encode(plugin::Input input, plugin::Output output) const;
  static void decode(plugin::Input input, plugin::Output output);

  static std::uint64_t encoding_bytes(const Tuning& tuning, std::uint64_t block_bytes);
  static std::uint64_t decoding_bytes(std::uint64_t block_bytes);

 private:
  Tuning tuning_;
};

}  // namespace coffret::xz

#include "lz4/block.hpp"

#include <lz4.h>
#include <lz4hc.h>

namespace coffret::lz4 {

// So every size fits an int.
static_assert(COFFRET_PLUGIN_MAX_BLOCK_BYTES <= LZ4_MAX_INPUT_SIZE);

std::size_t BlockCoder::bound(std::size_t input_bytes) {
  return LZ4_compressBound(static_cast<int>(input_bytes));
}

std::size_t BlockCoder::encode(plugin::Input input, plugin::Output output) {
  static constexpr std::array<int, 3> accelerations{8, 3, 1};
  static constexpr std::array<int, 6> high_compression_levels{3, 4, 6, 9, 10, 12};

  const bool is_fast = level_ <= accelerations.size();
  state_.resize((is_fast ? LZ4_sizeofState() : LZ4_sizeofStateHC()) / sizeof(std::uint64_t) + 1);

  const char* source = input.empty() ? "" : reinterpret_cast<const char*>(input.data());
  auto* target = reinterpret_cast<char*>(output.data());
  const auto size = static_cast<int>(input.size());
  const int room = LZ4_compressBound(size);

  const int written =
      is_fast ? LZ4_compress_fast_extState(state_.data(), source, target, size, room, accelerations.at(level_ - 1))
              : LZ4_compress_HC_extStateHC(state_.data(), source, target, size, room,
                                           high_compression_levels.at(level_ - 1 - accelerations.size()));
  if (written <= 0) {
    throw plugin::Failure{COFFRET_PLUGIN_FAILED, "liblz4 could not encode the block"};
  }
  return written;
}

void BlockCoder::decode(plugin::Input input, plugin::Output output) {
  char unused = 0;
  char* target = output.empty() ? &unused : reinterpret_cast<char*>(output.data());
  const auto size = static_cast<int>(output.size());

  if (input.empty() || LZ4_decompress_safe(reinterpret_cast<const char*>(input.data()), target,
                                           static_cast<int>(input.size()), size) != size) {
    plugin::fail_corrupt("this is not an LZ4 block of " + std::to_string(size) + " bytes");
  }
}

}  // namespace coffret::lz4

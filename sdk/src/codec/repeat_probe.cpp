#include "codec/repeat_probe.hpp"

#include "base/little_endian.hpp"

namespace coffret::codec {
namespace {

constexpr std::size_t noting_step = 61;
constexpr std::size_t looking_step = 64;

}  // namespace

/// A slot may be overwritten, but a repeat that is worth finding has many chances.
bool RepeatProbe::finds_repeat(ByteView block) {
  slots_.assign(2 * block.size() / noting_step + 1, 0);

  const auto slot_and_mark = [&](std::size_t position) {
    constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    const std::uint64_t hash = load_little_endian(block.data() + position) * golden_ratio;
    return std::pair{&slots_[(hash >> 32) * slots_.size() >> 32], static_cast<std::uint32_t>(hash) | 1};
  };

  for (std::size_t position = 0; position + sizeof(std::uint64_t) <= block.size(); position += noting_step) {
    const auto [slot, mark] = slot_and_mark(position);
    *slot = mark;
  }

  for (std::size_t position = 0; position + sizeof(std::uint64_t) <= block.size(); position += looking_step) {
    if (const auto [slot, mark] = slot_and_mark(position); *slot == mark && position % noting_step != 0) {
      return true;
    }
  }
  return false;
}

}  // namespace coffret::codec

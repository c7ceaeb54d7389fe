// Finds the long repeats of a block, which are cheaper to copy than to sort and to model.
#pragma once

#include <coffret/plugin.hpp>

namespace coffret::bwt {

/// Bytes that equal those a distance before them. The two ranges may overlap.
struct Repeat {
  std::uint32_t start;
  std::uint32_t length_bytes;
  std::uint32_t distance_bytes;

  std::uint32_t end() const { return start + length_bytes; }
};

inline constexpr std::uint32_t min_repeat_bytes = 32;

/// In order of position, and not overlapping.
std::vector<Repeat> find_repeats(plugin::Input input);

std::size_t count_repeated_bytes(std::span<const Repeat> repeats);

/// Copies the bytes that no repeat covers to the start of `room`, and returns them.
plugin::Input gather_literals(plugin::Input input, std::span<const Repeat> repeats, plugin::Output room);

/// The most memory that the result of find_repeats() takes. The search itself takes less than the transform.
std::uint64_t repeat_list_bytes(std::uint64_t input_bytes);

}  // namespace coffret::bwt

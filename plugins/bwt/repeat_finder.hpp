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

/// Literals are the bytes that no repeat covers.
std::size_t count_literals(plugin::Input input, std::span<const Repeat> repeats);
void gather_literals(plugin::Input input, std::span<const Repeat> repeats, plugin::Output literals);

/// The most memory that the result of find_repeats() takes.
std::uint64_t repeat_list_bytes(std::uint64_t input_bytes);

}  // namespace coffret::bwt

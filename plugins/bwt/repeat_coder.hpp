// The list of a block's repeats, as coded bits (format-spec/bwt.md, "Repeats").
#pragma once

#include "bwt/repeat_finder.hpp"

namespace coffret::bwt {

/// The size written, or nothing if the output is too small.
std::optional<std::size_t> encode_repeats(std::span<const Repeat> repeats, plugin::Output output);

/// Fills `block`, whose literals lie after its first `repeated_bytes`. Returns the input that follows the list.
plugin::Input expand_repeats(plugin::Input input, std::size_t repeated_bytes, plugin::Output block);

}  // namespace coffret::bwt

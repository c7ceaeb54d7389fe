// The order in which bytes sort (format-spec/bwt.md, "The transform").
//
// libdivsufsort compares only the suffixes at the text's peaks, where a byte is above both its neighbours, and derives
// the order of the others from those. Any order of the bytes compresses about as well, so one with few peaks saves
// time.
#pragma once

#include <coffret/plugin.hpp>

namespace coffret::bwt {

/// Every byte value once, the lowest in the order first.
using Alphabet = std::array<std::uint8_t, 256>;

/// These bytes, and then the others by value. Throws Failure if one comes twice.
Alphabet alphabet_starting_with(plugin::Input first_bytes);

/// The shortest start from which the function above makes this alphabet.
plugin::Input defining_start(const Alphabet& alphabet);

/// The place of each byte value in the alphabet.
std::array<std::uint8_t, 256> places_in(const Alphabet& alphabet);

/// An order in which the text has few peaks. For a short text that is not worth its bytes, and the order is by value.
Alphabet alphabet_for_quick_sorting(plugin::Input text);

}  // namespace coffret::bwt

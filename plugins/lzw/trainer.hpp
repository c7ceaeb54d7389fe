// Finds the phrases that are worth a place in a dictionary.
#pragma once

#include "lzw/codes.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <span>
#include <vector>

namespace coffret::lzw {

struct TrainingLimits {
  std::size_t phrases;  ///< at most half of the widest table
  std::size_t phrase_bytes;
  std::size_t cost_bytes_per_phrase;
};

/// Looks for the phrases with which the samples, each coded alone, and the dictionary are smallest together. They are
/// in the order of their codes, from 256; there are none if the samples have nothing in common.
std::vector<Phrase> choose_phrases(std::span<const plugin::Input> samples, const TrainingLimits& limits);

}  // namespace coffret::lzw

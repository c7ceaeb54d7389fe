// Rewrites instructions, each within its four bytes, so that those with the same target look the same
// (format-spec/arm64.md, "Words"). Moving the targets to side streams would cost the alignment that LZMA lives on.
#pragma once

#include <coffret/plugin.hpp>

#include "arm64/word.hpp"

namespace coffret::arm64 {

/// The most words that are handled at once.
inline constexpr std::size_t batch_words = 8192;

/// The indexes of the words of each sort in a batch.
class SortedWords {
 public:
  /// `top_byte` is the offset of that byte in a word.
  void find(plugin::Input words, std::size_t top_byte);

  std::span<const std::uint16_t> of(Sort sort) const { return {indexes_[sort].data(), counts_[sort]}; }

 private:
  std::array<std::array<std::uint16_t, batch_words>, other> indexes_{};
  std::array<std::size_t, other> counts_{};
};

/// Where a batch lies.
struct Place {
  std::uint32_t word_number;  ///< of its first word, in the plain bytes of the block
  std::uint32_t phase_words;  ///< added to a word's number, makes pages start at multiples of page_words
};

/// Codes the batches of one block, in order, in one direction.
class Rewriter {
 public:
  /// None of the branches is reserved.
  void encode(plugin::Input plain, const SortedWords& sorted, Place place, std::uint8_t* coded);
  void decode(plugin::Input coded, const SortedWords& sorted, Place place, std::uint8_t* plain);

 private:
  static constexpr unsigned hash_bits = 11;

  std::uint32_t encode_branch(std::uint32_t instruction, std::uint32_t word_number, std::uint8_t branch_number);
  std::uint32_t decode_branch(std::uint32_t word, std::uint32_t word_number, std::uint8_t branch_number);

  std::uint8_t branch_count_ = 0;                              ///< modulo 256
  std::array<std::uint32_t, 256> targets_{};                   ///< by the branch's number
  std::array<std::uint8_t, 1U << hash_bits> last_branches_{};  ///< by the hash of the target
};

}  // namespace coffret::arm64

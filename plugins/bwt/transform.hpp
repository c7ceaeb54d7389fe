// The Burrows-Wheeler transform and its inverse (format-spec/bwt.md, "The transform").
//
// Add an end mark to the text, and sort all its rotations. Rows that start alike tend to end alike, so the last column
// has long runs of few different bytes. The inverse walks from row to row, and each step misses the cache. So the text
// is cut into chains, whose first rows are stored, and all the chains are walked at once.
#pragma once

#include <coffret/plugin.hpp>

#include "bwt/alphabet.hpp"
#include "bwt/large_array.hpp"

namespace coffret::bwt {

inline constexpr std::size_t max_chain_count = 64;

struct Chains {
  /// Of each chain but the last, which has the rest of the text.
  std::size_t length_bytes;

  /// For each chain, the row that starts with it: 1 to the text's size. The first of these rows ends with the end mark.
  std::vector<std::uint32_t> first_rows;
};

/// The transform of a text that is not empty. It overwrites the text, and keeps no reference to it.
class SortedText {
 public:
  SortedText(plugin::Output text, const Alphabet& alphabet);

  const Chains& chains() const { return chains_; }

  /// Without the end mark, so as long as the text.
  plugin::Input last_column() const { return {reinterpret_cast<const std::uint8_t*>(memory_.data()), size_bytes_}; }

 private:
  std::size_t size_bytes_;
  LargeArray<std::uint32_t> memory_;
  Chains chains_;
};

/// Turns a last column into its text, in place. The chains must cover the column, and their rows be in range. Throws
/// Failure if no text has this transform.
void invert_transform(plugin::Output column, const Alphabet& alphabet, const Chains& chains);

/// The most memory that either direction takes.
std::uint64_t transform_working_bytes(std::uint64_t text_bytes);

}  // namespace coffret::bwt

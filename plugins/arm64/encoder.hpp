#pragma once

#include "arm64/rewriter.hpp"

namespace coffret::arm64 {

/// What is rewritten.
enum class Scope : std::uint8_t {
  code,  ///< what looks like code, at the alignment and the phase that it seems to have
  all,   ///< every word, as if the input started on a page
};

std::size_t encoded_bound(std::size_t input_bytes);

/// Returns the size of the block. `sorted` is working memory.
std::size_t encode_block(plugin::Input input, plugin::Output output, Scope scope, SortedWords& sorted);

}  // namespace coffret::arm64

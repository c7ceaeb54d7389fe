#include "format/large_blocks.hpp"

#include "format/encryption.hpp"
#include "format/recipe.hpp"

#include <algorithm>

namespace coffret::format {

bool is_large_block(std::uint64_t decoded_bytes, ByteView payload) {
  if (decoded_bytes > max_small_block_bytes || payload.size() + seal_bytes > max_small_stored_bytes) {
    return true;
  }

  ByteReader in{payload};
  return std::ranges::any_of(Recipe::read(in).steps,
                             [](const CodingStep& step) { return step.output_bytes > max_small_step_bytes; });
}

bool is_large_stretch(std::uint64_t stored_bytes) {
  return stored_bytes > max_small_stretch_bytes;
}

}  // namespace coffret::format

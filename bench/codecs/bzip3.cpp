// libbz3, the peer of bwt. Like bwt, it takes its memory anew for each block.
#include "codecs/contender.hpp"

extern "C" {
#include <libbz3.h>
}

#include <algorithm>
#include <memory>
#include <stdexcept>

namespace coffret::bench {
namespace {

std::shared_ptr<bz3_state> make_bzip3_state(std::size_t input_bytes) {
  constexpr std::size_t min_bytes = std::size_t{65} << 10;

  bz3_state* const state = bz3_new(static_cast<std::int32_t>(std::max(input_bytes, min_bytes)));
  if (state == nullptr) {
    throw std::bad_alloc{};
  }
  return {state, bz3_free};
}

std::size_t checked_bzip3_size(std::int32_t result) {
  if (result < 0) {
    throw std::runtime_error{"libbz3 failed"};
  }
  return result;
}

}  // namespace

Contender bzip3_peer() {
  // It works in place, and needs more room than the block in both directions.
  const auto encode = [](ByteView input, ByteSpan output) {
    std::copy(input.begin(), input.end(), output.begin());
    const auto size = static_cast<std::int32_t>(input.size());
    return checked_bzip3_size(bz3_encode_block(make_bzip3_state(input.size()).get(), output.data(), size));
  };

  const auto decode = [](ByteView input, ByteSpan output) {
    const auto buffer = std::make_unique_for_overwrite<std::uint8_t[]>(bz3_bound(output.size()));
    std::copy(input.begin(), input.end(), buffer.get());

    checked_bzip3_size(bz3_decode_block(make_bzip3_state(output.size()).get(), buffer.get(),
                                        static_cast<std::int32_t>(input.size()),
                                        static_cast<std::int32_t>(output.size())));
    std::copy_n(buffer.get(), output.size(), output.begin());
  };

  return blockwise({"libbz3", encode, decode}, sorted_block_bytes);
}

}  // namespace coffret::bench

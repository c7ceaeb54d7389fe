// A whole block: its long repeats, and the remaining bytes, sorted and coded (format-spec/bwt.md, "Block").
#pragma once

#include "bwt/column_coder.hpp"

namespace coffret::bwt {

std::size_t block_bound(std::size_t input_bytes);
std::size_t encode_block(plugin::Input input, Model model, plugin::Output output);
void decode_block(plugin::Input input, plugin::Output output);

std::uint64_t block_working_bytes(plugin::Direction direction, std::uint64_t block_bytes);

}  // namespace coffret::bwt

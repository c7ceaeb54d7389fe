// What `auto` does at each level: which codecs take part, and which chains compete for each kind of content
// (writer.md, "Choosing codecs").
#pragma once

#include "codec/coding_plan.hpp"

#include <span>

namespace coffret::codec {

/// The block size with which `auto` does best at this level.
std::uint64_t auto_block_bytes(int level);

/// Enters the codecs that ship with Coffret, as far as they are installed, and the chains in `tried`. `plan` is an
/// automatic one from CodingPlan::for_blocks.
void enter_candidates(CodingPlan& plan, int level, std::span<const std::string> tried, const CodecRegistry& registry);

}  // namespace coffret::codec

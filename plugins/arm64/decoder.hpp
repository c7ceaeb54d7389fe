#pragma once

#include "arm64/rewriter.hpp"

namespace coffret::arm64 {

/// `sorted` is working memory.
void decode_block(plugin::Input block, plugin::Output output, SortedWords& sorted);

}  // namespace coffret::arm64

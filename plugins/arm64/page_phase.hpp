// Finds where the 4 KiB pages of some code begin, which a block of chunks from many files does not say.
//
// ADRP counts pages from its own. So two of them with one target have the same distance if they share a page, and the
// later has one less if a page begins between them. Each such pair votes on the words that lie between the two.
#pragma once

#include "arm64/rewriter.hpp"

namespace coffret::arm64 {

/// The phase for these words. It is that of `place`, unless another is clearly better. It then lies within half a
/// page of the old one, so that a small correction keeps the numbers of the pages.
std::uint32_t find_phase(plugin::Input words, std::span<const std::uint16_t> page_addresses, Place place);

}  // namespace coffret::arm64

// Tells x86 code from other bytes, by the patterns that a kernel has counted.
#pragma once

#include "x86/kernels.hpp"

namespace coffret::x86 {

/// From 0 to plugin::certain.
int rating_of(const Census& census);

/// The mode for a page. Where the evidence is slight, it stays that of the page before.
Mode mode_of(const Census& census, Mode previous);

}  // namespace coffret::x86

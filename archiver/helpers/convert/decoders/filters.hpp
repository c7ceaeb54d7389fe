// The filters of 7z that liblzma 5.4 lacks. BCJ2 and RISCV are for programs: they turn the relative addresses of jumps
// into absolute ones, which repeat and so compress better.
#pragma once

#include "streams/stream.hpp"

namespace coffret::cli {

/// For x86. The addresses of calls and of jumps have streams of their own, and `choices` tells, in a range code, which
/// of the likely opcodes in `code` had one. It gives `size_bytes`.
Stream bcj2_unfiltered(Stream code, Stream calls, Stream jumps, Stream choices, std::uint64_t size_bytes);

Stream riscv_unfiltered(Stream input, std::uint32_t start_address);

/// Reverses the bytes of each word.
Stream byte_swapped(Stream input, std::size_t word_bytes);

}  // namespace coffret::cli

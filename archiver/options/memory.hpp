// The option that bounds the memory of a command that reads or writes an archive.
#pragma once

#include "parsing/arguments.hpp"

namespace coffret::cli {

inline constexpr Option memory_option{"memory", '\0', "SIZE",
                                      "use fewer threads rather than more memory than this (default: half of all)"};

/// 0 if the option is not given, which the SDK takes for its default.
std::uint64_t memory_bytes(const Arguments& arguments);

}  // namespace coffret::cli

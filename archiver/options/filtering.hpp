// What `encode` and `decode` have in common.
#pragma once

#include <coffret/filter.hpp>

#include "parsing/arguments.hpp"

namespace coffret::cli {

inline constexpr Option armor_option{"armor", '\0', "",
                                     "five bits of code a character, as text; short for format=armor"};
inline constexpr Option explain_option{"explain", '\0', "", "show on standard error what the codec does with the data"};

FilterOptions filter_options(const Arguments& arguments);

}  // namespace coffret::cli

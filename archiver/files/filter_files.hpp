// The input and the output of `encode` and `decode`.
#pragma once

#include <coffret/filter.hpp>

#include "parsing/arguments.hpp"

namespace coffret::cli {

inline constexpr std::string_view filter_operands = "[INPUT [OUTPUT]]";

/// "-" unless an operand names it.
std::string filter_input(const Arguments& arguments);

using FilterFunction = void(Source&, Sink&, const FilterOptions&);

/// A file that is named as the output appears only if the filter succeeds.
void run_on_filter_files(FilterFunction& filter, const FilterOptions& options, const Arguments& arguments);

}  // namespace coffret::cli

// The last column of the transform, as coded runs (format-spec/bwt.md, "Runs").
#pragma once

#include <coffret/plugin.hpp>

namespace coffret::bwt {

enum class Model { fast, strong };

/// The size written, or nothing if the output is too small.
std::optional<std::size_t> encode_column(plugin::Input column, Model model, plugin::Output output);

/// Fills `column`, and returns the input that follows its runs.
plugin::Input decode_column(plugin::Input input, Model model, plugin::Output column);

/// The most memory that either direction takes.
std::uint64_t column_working_bytes();

}  // namespace coffret::bwt

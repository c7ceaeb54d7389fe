// The options that name a dictionary, or the codec that one is for.
#pragma once

#include <coffret/codec.hpp>
#include <coffret/codec_registry.hpp>

#include "parsing/arguments.hpp"

#include <optional>

namespace coffret::cli {

/// The one that --dictionary names, if that is given.
std::optional<Dictionary> dictionary_option(const Arguments& arguments, const CodecRegistry& codecs);

/// Throws a UsageError for `auto` and `stored`, to which no dictionary can belong.
void require_real_codec(const CodecSpec& spec);

}  // namespace coffret::cli

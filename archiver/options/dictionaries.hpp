// The options that name a dictionary, or the codec that one is for.
#pragma once

#include <coffret/codec.hpp>
#include <coffret/codec_registry.hpp>

#include "parsing/arguments.hpp"

#include <optional>

namespace coffret::cli {

inline constexpr Option dictionary_codec_option{"codec", 'c', "CODEC", "the codec that the dictionary is for"};

/// The one that --dictionary names, if that is given.
std::optional<Dictionary> dictionary_option(const Arguments& arguments, const CodecRegistry& codecs);

/// The one codec that --codec must name.
CodecSpec required_codec(const Arguments& arguments);

}  // namespace coffret::cli

// The dictionaries that users name, and the files that hold them.
#pragma once

#include <coffret/codec.hpp>
#include <coffret/codec_registry.hpp>

#include "files/output_file.hpp"
#include "parsing/arguments.hpp"

#include <optional>
#include <string>
#include <vector>

namespace coffret::cli {

inline constexpr Option dictionary_codec_option{"codec", 'c', "CODEC", "the codec that the dictionary is for"};

/// What the status line says meanwhile, since a codec cannot tell how far its training has come.
inline constexpr std::string_view training_step = "learning a dictionary...";

/// A dictionary file, or else one that ships with a plugin.
Dictionary open_dictionary(const std::string& file_or_name, const CodecRegistry& codecs);

/// The one that --dictionary names, if that is given.
std::optional<Dictionary> dictionary_option(const Arguments& arguments, const CodecRegistry& codecs);

/// The one codec that --codec must name.
CodecSpec required_codec(const Arguments& arguments);

/// Refuses a bad place for a new dictionary before any work is done.
OutputFile dictionary_output(const std::string& path, const std::vector<std::string>& inputs,
                             const Arguments& arguments);

}  // namespace coffret::cli

// The files of dictionaries: opening one that the user names, and making a new one.
#pragma once

#include <coffret/codec.hpp>
#include <coffret/codec_registry.hpp>

#include "files/output_file.hpp"
#include "parsing/arguments.hpp"

#include <string>
#include <vector>

namespace coffret::cli {

/// A dictionary file, or else one that ships with a plugin.
Dictionary open_dictionary(const std::string& file_or_name, const CodecRegistry& codecs);

/// Refuses a bad place for a new dictionary before any work is done.
OutputFile dictionary_output(const std::string& path, const std::vector<std::string>& inputs,
                             const Arguments& arguments);

}  // namespace coffret::cli

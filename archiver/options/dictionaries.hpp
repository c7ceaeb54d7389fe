// The dictionaries that users name, and the files that hold them.
#pragma once

#include <coffret/codec.hpp>
#include <coffret/codec_registry.hpp>
#include <coffret/io.hpp>

#include "parsing/arguments.hpp"

#include <memory>
#include <optional>
#include <string>

namespace coffret::cli {

inline constexpr Option dictionary_codec_option{"codec", 'c', "CODEC", "the codec that the dictionary is for"};
inline constexpr Option replace_output_option{"force", '\0', "", "replace OUTPUT if it exists"};

/// A dictionary file, or else one that ships with a plugin.
Dictionary open_dictionary(const std::string& file_or_name, const CodecRegistry& codecs);

/// The one that --dictionary names, if that is given.
std::optional<Dictionary> dictionary_option(const Arguments& arguments, const CodecRegistry& codecs);

/// The one codec that --codec must name.
CodecSpec required_codec(const Arguments& arguments);

/// A dictionary file to be written, atomically; "-" is standard output. It refuses a bad place before any work is done.
class DictionaryOutput {
 public:
  DictionaryOutput(const std::string& path, const Arguments& arguments);

  void save(const Dictionary& dictionary);

 private:
  std::string name_;
  std::unique_ptr<Sink> sink_;
};

}  // namespace coffret::cli

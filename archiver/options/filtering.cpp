#include "options/filtering.hpp"

#include "console/console.hpp"
#include "files/filter_files.hpp"
#include "options/dictionaries.hpp"
#include "program/standard_input.hpp"

#include <algorithm>

namespace coffret::cli {
namespace {

std::string with_armor(const FilterOptions& options) {
  const bool is_implied = options.codec == "auto" && options.dictionary;
  const std::string spec = is_implied ? std::string{options.dictionary->codec().name()} : options.codec;
  const std::vector<CodecSpec> chain = parse_codec_chain(spec);

  const std::optional<Codec> codec = chain.size() == 1 ? options.codecs.find(chain[0].name) : std::nullopt;
  const std::vector<CodecOption> known = codec ? codec->options() : std::vector<CodecOption>{};
  const auto is_armor = [](const CodecOption& option) {
    return option.name == "format" && option.allowed_values.find("armor") != std::string::npos;
  };

  if (std::none_of(known.begin(), known.end(), is_armor)) {
    throw UsageError{"--armor needs a codec that has it, as in -c huffman --dictionary french"};
  }
  if (chain[0].options.contains("format")) {
    throw UsageError{"--armor and format= do not go together"};
  }
  return spec + (chain[0].options.empty() ? ":" : ",") + "format=armor";
}

}  // namespace

FilterOptions filter_options(const Arguments& arguments) {
  if (is_standard_input(filter_input(arguments)) && is_standard_input(arguments.text("dictionary").value_or(""))) {
    throw UsageError{"standard input is the data, so it cannot also be the dictionary"};
  }

  FilterOptions options{.level = arguments.level(), .codecs = arguments.codecs()};
  options.codec = arguments.text("codec").value_or(options.codec);
  options.dictionary = dictionary_option(arguments, options.codecs);

  if (arguments.has("armor")) {
    options.codec = with_armor(options);
  }
  if (arguments.has("explain")) {
    options.on_explanation = write_to_standard_error;
  }
  return options;
}

}  // namespace coffret::cli

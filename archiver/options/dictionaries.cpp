#include "options/dictionaries.hpp"

#include "files/dictionary_file.hpp"

namespace coffret::cli {

std::optional<Dictionary> dictionary_option(const Arguments& arguments, const CodecRegistry& codecs) {
  const std::optional<std::string> given = arguments.text("dictionary");
  return given ? std::optional{open_dictionary(*given, codecs)} : std::nullopt;
}

CodecSpec required_codec(const Arguments& arguments) {
  const std::vector<CodecSpec> chain = parse_codec_chain(arguments.text("codec").value_or("auto"));
  if (chain.size() != 1 || chain[0].name == "auto" || chain[0].name == "stored") {
    throw UsageError{"a dictionary belongs to one codec; name it with -c, as in -c zstd"};
  }
  return chain[0];
}

}  // namespace coffret::cli

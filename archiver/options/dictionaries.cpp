#include "options/dictionaries.hpp"

#include "files/dictionary_file.hpp"

namespace coffret::cli {

std::optional<Dictionary> dictionary_option(const Arguments& arguments, const CodecRegistry& codecs) {
  const std::optional<std::string> given = arguments.text("dictionary");
  return given ? std::optional{open_dictionary(*given, codecs)} : std::nullopt;
}

void require_real_codec(const CodecSpec& spec) {
  if (spec.name == "auto" || spec.name == "stored") {
    throw UsageError{"a dictionary belongs to one codec; name it with -c, as in -c zstd"};
  }
}

}  // namespace coffret::cli

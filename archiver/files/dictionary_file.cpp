#include "files/dictionary_file.hpp"

#include <coffret/text.hpp>

#include "files/input_file.hpp"
#include "parsing/nearest.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace coffret::cli {
namespace {

constexpr std::uint64_t max_dictionary_file_bytes = std::uint64_t{8} << 20;

Dictionary find_named_dictionary(const std::string& name, const CodecRegistry& codecs) {
  std::vector<std::string> known;
  Nearest nearest{name};
  for (const Codec& codec : codecs.inventory().codecs) {
    for (const std::string& each : codec.dictionary_names()) {
      if (each == name) {
        return Dictionary::named(codec, name);
      }
      nearest.consider(each);
      known.push_back(fmt::format("{} (for {})", each, codec.name()));
    }
  }

  const std::string meant = nearest.best().empty() ? nearest_on_disk("", name) : nearest.best();
  throw Error{
      ErrorCode::system,
      fmt::format("{}: no such dictionary file{}\n  dictionaries that ship with the plugins: {}", printable(name),
                  did_you_mean(meant), known.empty() ? "none" : fmt::to_string(fmt::join(known, ", ")))};
}

}  // namespace

Dictionary open_dictionary(const std::string& file_or_name, const CodecRegistry& codecs) {
  namespace fs = std::filesystem;

  std::error_code ignored;
  const fs::file_type type = fs::status(file_or_name, ignored).type();
  if (file_or_name != "-" && (type == fs::file_type::not_found || type == fs::file_type::directory)) {
    return find_named_dictionary(file_or_name, codecs);
  }

  InputFile file{file_or_name};
  const Bytes content = file.read_all(max_dictionary_file_bytes);
  try {
    return Dictionary::load(codecs, content);
  } catch (const Error& error) {
    throw error.within(file.name());
  }
}

OutputFile dictionary_output(const std::string& path, const std::vector<std::string>& inputs,
                             const Arguments& arguments) {
  refuse_terminal_as_output(path);
  refuse_input_as_output(path, inputs);
  return {path, arguments.has("force")};
}

}  // namespace coffret::cli

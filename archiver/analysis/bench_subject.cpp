#include "analysis/bench_subject.hpp"

#include <coffret/text.hpp>

#include "files/plugin_library.hpp"
#include "options/dictionaries.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace coffret::cli {
namespace {

/// A codec's name has neither a dot nor a slash.
bool is_library_path(std::string_view text) {
  return text.find_first_of("./") != std::string_view::npos;
}

/// The name or the path that the text starts with. A path may itself hold '+' and ':', so the longest file wins.
std::string_view leading_codec(std::string_view text) {
  for (std::size_t end = text.size(); end != 0 && end != std::string_view::npos;
       end = text.find_last_of("+:", end - 1)) {
    const std::string_view start = text.substr(0, end);
    if (std::error_code ignored; is_library_path(start) && std::filesystem::is_regular_file(start, ignored)) {
      return start;
    }
  }
  return text.substr(0, text.find_first_of("+:"));
}

Codec load_named_library(std::string_view path) {
  try {
    return load_plugin(path);
  } catch (const Error& error) {
    throw error.within(printable(path));
  }
}

/// The operand with each library's path replaced by the name of its codec.
std::string load_libraries(std::string_view operand, std::vector<Codec>& libraries) {
  std::string spec;
  while (!operand.empty()) {
    const std::string_view codec = leading_codec(operand);
    spec += is_library_path(codec) ? libraries.emplace_back(load_named_library(codec)).name() : codec;

    const std::size_t end = std::min(operand.find('+', codec.size()), operand.size() - 1) + 1;
    spec += operand.substr(codec.size(), end - codec.size());
    operand.remove_prefix(end);
  }
  return spec;
}

/// Finds those libraries first, and loads nothing that lies beside them.
CodecRegistry registry_with(const std::vector<Codec>& libraries, const Arguments& arguments) {
  const std::vector<std::string> directories = arguments.texts("plugin-dir");
  RegistryOptions options{.plugin_directories = {directories.begin(), directories.end()}};
  for (const Codec& library : libraries) {
    options.static_plugins.push_back(entry_point_of(library));
  }
  return CodecRegistry{options};
}

void give_bench_dictionary(const Dictionary& dictionary, TrialChain& chain) {
  const auto step =
      std::ranges::find(chain.steps, dictionary.codec().id(), [](const TrialStep& each) { return each.codec.id(); });
  if (step == chain.steps.end()) {
    throw UsageError{
        fmt::format("the dictionary is for the codec \"{}\", not for \"{}\"", dictionary.codec().name(), chain.name)};
  }

  step->options.dictionary = Dictionary::deserialize(step->codec, dictionary.serialize());
  chain.name += " with dictionary";
}

}  // namespace

TrialChain bench_subject(const Arguments& arguments) {
  std::vector<Codec> libraries;
  TrialChain chain{.name = load_libraries(arguments.operands().front(), libraries)};
  const CodecRegistry registry = registry_with(libraries, arguments);

  for (const CodecSpec& spec : parse_codec_chain(chain.name)) {
    if (spec.name == "auto" || spec.name == "stored") {
      throw Error{ErrorCode::missing_codec, fmt::format("\"{}\" is no codec; name one, as in zstd", spec.name)};
    }

    // The library's own handle keeps it loaded, which the registry's does not.
    const auto library = std::ranges::find(libraries, spec.name, &Codec::name);
    chain.steps.push_back({library != libraries.end() ? *library : registry.get(spec.name), {.options = spec.options}});

    // A wrong option is the user's mistake, and must not be reported as a failure of the codec.
    if (!spec.options.empty()) {
      const Coder check{chain.steps.back().codec, chain.steps.back().options};
    }
  }

  if (const std::optional<Dictionary> dictionary = dictionary_option(arguments, registry)) {
    give_bench_dictionary(*dictionary, chain);
  }
  return chain;
}

std::vector<TrialChain> bench_field(const TrialChain& subject, const CodecRegistry& registry) {
  std::vector<Codec> codecs = registry.inventory().codecs;
  for (const TrialStep& step : subject.steps) {
    std::erase_if(codecs, [&step](const Codec& installed) { return installed.name() == step.codec.name(); });
    codecs.push_back(step.codec);
  }

  const auto zstd = std::ranges::find(codecs, "zstd", &Codec::name);
  std::vector<TrialChain> field{subject};

  for (const Codec& codec : codecs) {
    TrialChain chain = TrialChain::of(codec);
    if (codec.is_filter() && zstd != codecs.end()) {
      chain.name += "+zstd";
      chain.steps.push_back({*zstd});
    }

    if (chain.name != subject.name) {
      field.push_back(std::move(chain));
    }
  }
  return field;
}

}  // namespace coffret::cli

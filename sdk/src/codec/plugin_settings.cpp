#include "codec/plugin_settings.hpp"

#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include "codec/loaded_codec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace coffret::codec {
namespace {

using detail::CodecAccess;

std::span<const char* const> words_of(const coffret_plugin_option& option) {
  return {option.value_names, static_cast<std::size_t>(option.maximum - option.minimum + 1)};
}

std::optional<std::int64_t> parse_value(const coffret_plugin_option& option, std::string_view text) {
  if (option.value_names != nullptr) {
    const auto words = words_of(option);
    const auto word = std::find(words.begin(), words.end(), text);
    return word == words.end() ? std::nullopt : std::optional{option.minimum + (word - words.begin())};
  }

  std::int64_t number = 0;
  const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), number);
  const bool is_number = failure == std::errc{} && end == text.data() + text.size();
  return is_number && number >= option.minimum && number <= option.maximum ? std::optional{number} : std::nullopt;
}

std::vector<std::int64_t> parse_values(const Codec& codec, const CodecOptionValues& given) {
  const std::vector<coffret_plugin_option>& options = CodecAccess::loaded(codec).options;
  std::vector<std::string_view> names;
  std::vector<std::int64_t> values;
  for (const coffret_plugin_option& option : options) {
    names.emplace_back(option.name);
    values.push_back(option.default_value);
  }

  for (const auto& [name, text] : given) {
    const auto position = static_cast<std::size_t>(std::find(names.begin(), names.end(), name) - names.begin());
    if (position == names.size()) {
      throw Error{ErrorCode::invalid_argument,
                  fmt::format("the codec \"{}\" has no option \"{}\"; it has {}", codec.name(), printable(name),
                              names.empty() ? "none" : fmt::to_string(fmt::join(names, ", ")))};
    }

    const std::optional<std::int64_t> value = parse_value(options[position], text);
    if (!value) {
      throw Error{ErrorCode::invalid_argument,
                  fmt::format("{}:{} cannot be \"{}\"; it takes {}", codec.name(), name, printable(text),
                              describe_option(options[position]).allowed_values)};
    }
    values[position] = *value;
  }
  return values;
}

const coffret_plugin_dictionary* handle_for(const Codec& codec, const Dictionary& dictionary) {
  if (dictionary.codec().id() != codec.id()) {
    throw Error{ErrorCode::invalid_argument, fmt::format("the dictionary is for the codec \"{}\", not for \"{}\"",
                                                         dictionary.codec().name(), codec.name())};
  }
  if (CodecAccess::loaded(dictionary.codec()).table.serializer != CodecAccess::loaded(codec).table.serializer) {
    throw Error{ErrorCode::invalid_argument,
                fmt::format("the dictionary was made by another library for \"{}\"; serialize it first", codec.name())};
  }
  return CodecAccess::loaded(dictionary).handle.get();
}

}  // namespace

CodecOption describe_option(const coffret_plugin_option& option) {
  if (option.value_names == nullptr) {
    return {option.name, option.summary, fmt::format("{} to {}", option.minimum, option.maximum),
            std::to_string(option.default_value)};
  }

  return {option.name, option.summary, fmt::to_string(fmt::join(words_of(option), ", ")),
          option.value_names[option.default_value - option.minimum]};
}

void check_level(int level) {
  if (level < min_level || level > max_level) {
    throw Error{ErrorCode::invalid_argument,
                fmt::format("the level must be from {} to {}, not {}", min_level, max_level, level)};
  }
}

PluginSettings::PluginSettings(const Codec& codec, const CoderOptions& options)
    : option_values_{parse_values(codec, options.options)} {
  check_level(options.level);
  if (options.revision > codec.revision()) {
    throw Error{ErrorCode::missing_codec, fmt::format("revision {} of the codec \"{}\" is needed, and {} is installed",
                                                      options.revision, codec.name(), codec.revision())};
  }

  settings_ = {
      .struct_size = sizeof settings_,
      .cpu_level = static_cast<std::uint32_t>(std::min(cpu_level(), options.max_cpu_level)),
      .level = static_cast<std::uint32_t>(options.level),
      .revision = options.revision == 0 ? codec.revision() : options.revision,
      .option_values = option_values_.data(),
      .dictionary = options.dictionary ? handle_for(codec, *options.dictionary) : nullptr,
  };
}

}  // namespace coffret::codec

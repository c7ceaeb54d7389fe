#include "plugin_kit/raw_plugin.hpp"

#include <coffret/text.hpp>

#include "files/plugin_library.hpp"

#include <fmt/core.h>

namespace coffret::cli {
namespace {

const coffret_plugin_codec& descriptor_of(const Codec& codec) {
  return *entry_point_of(codec)(COFFRET_PLUGIN_ABI_VERSION);
}

std::span<const coffret_plugin_option* const> raw_options_of(const Codec& codec) {
  const coffret_plugin_codec& table = descriptor_of(codec);
  return {table.options, table.option_count};
}

std::vector<std::int64_t> raw_values_to_try(const coffret_plugin_option& option) {
  std::vector<std::int64_t> values{option.minimum};
  while (values.back() < option.maximum) {
    values.push_back(option.value_names != nullptr ? values.back() + 1 : option.maximum);
  }

  std::erase(values, option.default_value);
  return values;
}

}  // namespace

const void* find_raw_extension(const Codec& codec, const char* name) {
  const coffret_plugin_codec& table = descriptor_of(codec);
  return table.struct_size >= sizeof table && table.find_extension != nullptr ? table.find_extension(name, 1) : nullptr;
}

bool is_refusal(coffret_plugin_status status) {
  return status >= COFFRET_PLUGIN_BAD_OPTION && status <= COFFRET_PLUGIN_UNSUPPORTED;
}

RawDictionary::RawDictionary(const Codec& codec, const Dictionary& dictionary) {
  const coffret_plugin_serializer& serializer = *descriptor_of(codec).serializer;
  const Bytes bytes = dictionary.serialize();

  coffret_plugin_dictionary* handle = nullptr;
  coffret_plugin_message message{};
  require(serializer.deserialize(bytes.data(), bytes.size(), &handle, &message) == COFFRET_PLUGIN_OK,
          "it refuses the bytes of its own dictionary");
  handle_ = {handle, serializer.destroy};
}

RawSettings::RawSettings(const Codec& codec) {
  settings_.struct_size = sizeof settings_;
  settings_.revision = codec.revision();
  for (const coffret_plugin_option* option : raw_options_of(codec)) {
    values_.push_back(option->default_value);
  }
}

std::vector<RawSettings> RawSettings::each_choice(const Codec& codec) {
  std::vector<RawSettings> choices{RawSettings{codec}};
  const auto options = raw_options_of(codec);

  for (std::size_t position = 0; position < options.size(); ++position) {
    const coffret_plugin_option& option = *options[position];

    for (const std::int64_t value : raw_values_to_try(option)) {
      const std::string word =
          option.value_names != nullptr ? printable(option.value_names[value - option.minimum]) : std::to_string(value);

      RawSettings& choice = choices.emplace_back(codec);
      choice.values_[position] = value;
      choice.choice_ = fmt::format(", {}={}", option.name, word);
    }
  }
  return choices;
}

const coffret_plugin_settings* RawSettings::get(CpuLevel cpu) {
  settings_.cpu_level = static_cast<std::uint32_t>(cpu);
  settings_.level = static_cast<std::uint32_t>(level);
  settings_.option_values = values_.data();
  settings_.dictionary = dictionary;
  return &settings_;
}

std::string RawSettings::describe() const {
  return fmt::format("level {}{}{}", level, choice_, dictionary != nullptr ? ", a dictionary" : "");
}

void RawSink::require_obedience(coffret_plugin_status status) const {
  require(refusal_count_ <= 1, "it goes on writing after the sink has failed");
  require(refusal_count_ == 0 || status == COFFRET_PLUGIN_NO_MEMORY, "it does not return the status of a failed sink");
}

coffret_plugin_status RawSink::write(void* state, const std::uint8_t* data, std::uint64_t size) {
  RawSink& sink = *static_cast<RawSink*>(state);
  if (sink.refuses_) {
    ++sink.refusal_count_;
    return COFFRET_PLUGIN_NO_MEMORY;
  }

  sink.bytes_.insert(sink.bytes_.end(), data, data + size);
  return COFFRET_PLUGIN_OK;
}

}  // namespace coffret::cli

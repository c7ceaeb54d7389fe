#include <coffret/codec.hpp>

#include "codec/loaded_codec.hpp"
#include "codec/plugin_call.hpp"
#include "codec/plugin_settings.hpp"

namespace coffret {

std::uint64_t Codec::id() const {
  return loaded_->table.id;
}

std::uint32_t Codec::revision() const {
  return loaded_->table.revision;
}

std::string_view Codec::name() const {
  return loaded_->table.name;
}

std::string_view Codec::summary() const {
  return loaded_->table.summary;
}

std::vector<CodecOption> Codec::options() const {
  std::vector<CodecOption> described;
  for (const coffret_plugin_option& option : loaded_->options) {
    described.push_back(codec::describe_option(option));
  }
  return described;
}

std::string_view Codec::kind() const {
  return loaded_->rating.kind != nullptr ? loaded_->rating.kind : "";
}

bool Codec::is_filter() const {
  return loaded_->rating.is_filter != 0;
}

bool Codec::supports_dictionaries() const {
  return loaded_->serializer.has_value();
}

std::vector<std::string> Codec::dictionary_names() const {
  const coffret_plugin_named_dictionaries& table = loaded_->named_dictionaries;
  return {table.names, table.names + table.count};
}

std::string_view Codec::origin() const {
  return loaded_->origin;
}

std::string explain(const Codec& codec, ByteView input, const CoderOptions& options) {
  const auto function = detail::CodecAccess::loaded(codec).explaining.explain;
  if (function == nullptr) {
    return "";
  }

  const codec::PluginSettings settings{codec, options};
  return codec::collect_output<std::string>(codec, function, settings.get(), input.data(), input.size());
}

}  // namespace coffret

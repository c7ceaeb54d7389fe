#include <coffret/codec.hpp>

#include "codec/loaded_codec.hpp"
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

bool Codec::supports_dictionaries() const {
  return loaded_->serializer.has_value();
}

std::string_view Codec::origin() const {
  return loaded_->origin;
}

}  // namespace coffret

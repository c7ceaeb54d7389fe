#include <coffret/codec.hpp>

#include <coffret/error.hpp>

#include "codec/loaded_codec.hpp"
#include "codec/plugin_call.hpp"
#include "codec/plugin_settings.hpp"

#include <fmt/core.h>

namespace coffret {
namespace {

using detail::CodecAccess;

const coffret_plugin_serializer& serializer_of(const Codec& codec) {
  const auto& serializer = CodecAccess::loaded(codec).serializer;
  if (!serializer) {
    throw Error{ErrorCode::invalid_argument, fmt::format("the codec \"{}\" has no dictionaries", codec.name())};
  }
  return *serializer;
}

/// Calls one of the serializer's functions that make a dictionary.
template <class Function, class... Arguments>
Dictionary make(const Codec& codec, Function function, Arguments... arguments) {
  coffret_plugin_dictionary* handle = nullptr;
  codec::call_plugin(codec, function, arguments..., &handle);
  return CodecAccess::wrap(detail::LoadedDictionary{codec, {handle, serializer_of(codec).destroy}});
}

/// Calls one of the serializer's functions that write a dictionary out.
template <class Function>
Bytes collect(const detail::LoadedDictionary& dictionary, Function function) {
  Bytes bytes;
  const auto append = [&bytes](ByteView piece) { bytes.insert(bytes.end(), piece.begin(), piece.end()); };
  codec::call_plugin_with_sink(dictionary.codec, append, function, dictionary.handle.get());
  return bytes;
}

}  // namespace

Dictionary Dictionary::train(const Codec& codec, std::span<const ByteView> samples, const TrainingOptions& options) {
  Bytes joined;
  std::vector<std::uint64_t> sizes;
  for (const ByteView sample : samples) {
    joined.insert(joined.end(), sample.begin(), sample.end());
    sizes.push_back(sample.size());
  }

  const codec::PluginSettings settings{codec, {.options = options.options, .level = options.level}};
  return make(codec, serializer_of(codec).train, settings.get(), joined.data(), sizes.data(), sizes.size(),
              options.max_bytes);
}

Dictionary Dictionary::deserialize(const Codec& codec, ByteView bytes) {
  return make(codec, serializer_of(codec).deserialize, bytes.data(), bytes.size());
}

Dictionary Dictionary::parse_text(const Codec& codec, std::string_view text) {
  return make(codec, serializer_of(codec).parse_text, view_as_bytes(text).data(), text.size());
}

const Codec& Dictionary::codec() const {
  return loaded_->codec;
}

Bytes Dictionary::serialize() const {
  return collect(*loaded_, serializer_of(codec()).serialize);
}

std::string Dictionary::text() const {
  return std::string{view_as_text(collect(*loaded_, serializer_of(codec()).write_text))};
}

}  // namespace coffret

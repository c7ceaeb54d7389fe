#include <coffret/codec.hpp>

#include <coffret/codec_registry.hpp>
#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include "codec/loaded_codec.hpp"
#include "codec/missing_codec.hpp"
#include "codec/plugin_call.hpp"
#include "codec/plugin_settings.hpp"
#include "format/dictionary_file.hpp"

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

const coffret_plugin_prefix_codes& prefix_codes_of(const Codec& codec) {
  const coffret_plugin_prefix_codes& table = CodecAccess::loaded(codec).prefix_codes;
  if (table.get_codes == nullptr) {
    throw Error{ErrorCode::unsupported, fmt::format("the codec \"{}\" has no prefix codes", codec.name())};
  }
  return table;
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

Dictionary Dictionary::named(const Codec& codec, std::string_view name) {
  const coffret_plugin_named_dictionaries& table = CodecAccess::loaded(codec).named_dictionaries;
  for (std::uint32_t row = 0; row < table.count; ++row) {
    if (table.names[row] == name) {
      return parse_text(codec, table.texts[row]);
    }
  }

  throw Error{ErrorCode::not_found,
              fmt::format("the codec \"{}\" has no dictionary named \"{}\"", codec.name(), printable(name))};
}

Dictionary Dictionary::from_weights(const Codec& codec, const std::array<std::uint64_t, 256>& weights) {
  return make(codec, prefix_codes_of(codec).from_weights, weights.data());
}

Dictionary Dictionary::load(const CodecRegistry& codecs, ByteView file) {
  const format::DictionaryFile parsed = format::DictionaryFile::read(file);
  const format::CodecRecord& record = parsed.codec;

  const std::optional<Codec> found = codecs.find(record.id, record.name);
  if (!found || found->revision() < record.revision) {
    throw codec::MissingCodec{"the dictionary needs", record, found, codecs};
  }
  return deserialize(*found, parsed.content);
}

const Codec& Dictionary::codec() const {
  return loaded_->codec;
}

Bytes Dictionary::serialize() const {
  return codec::collect_output<Bytes>(codec(), serializer_of(codec()).serialize, loaded_->handle.get());
}

Bytes Dictionary::save() const {
  const Bytes content = serialize();
  return format::DictionaryFile{{codec().id(), codec().revision(), std::string{codec().name()}}, content}.write();
}

std::string Dictionary::text() const {
  return codec::collect_output<std::string>(codec(), serializer_of(codec()).write_text, loaded_->handle.get());
}

std::string Dictionary::table() const {
  const auto tabulate = CodecAccess::loaded(codec()).explaining.tabulate;
  return tabulate == nullptr ? "" : codec::collect_output<std::string>(codec(), tabulate, loaded_->handle.get());
}

std::vector<PrefixCode> Dictionary::prefix_codes() const {
  std::array<std::uint64_t, 256> bits{};
  std::array<std::int32_t, 256> lengths{};
  prefix_codes_of(codec()).get_codes(loaded_->handle.get(), bits.data(), lengths.data());

  std::vector<PrefixCode> codes;
  for (std::size_t byte = 0; byte < lengths.size(); ++byte) {
    if (lengths[byte] >= 0 && lengths[byte] <= 64) {
      codes.push_back({static_cast<std::uint8_t>(byte), lengths[byte], bits[byte]});
    }
  }
  return codes;
}

}  // namespace coffret

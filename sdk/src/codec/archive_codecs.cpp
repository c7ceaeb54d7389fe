#include "codec/archive_codecs.hpp"

#include "base/error_context.hpp"
#include "codec/payload_decoder.hpp"
#include "format/codec_ids.hpp"

#include <fmt/core.h>

namespace coffret::codec {

void ArchiveCodecs::add_name(const format::CodecRecord& record) {
  const std::scoped_lock lock{codecs_mutex_};
  names_.emplace(record.id, record.name);
  format::check_limit(names_.size(), format::max_codecs, "the number of codecs");
}

void ArchiveCodecs::add_dictionary(std::uint32_t number, StoredFrame frame) {
  format::check_limit(number, format::max_dictionaries, "the number of dictionaries");

  const std::scoped_lock lock{dictionaries_mutex_};
  dictionaries_.emplace(number, KnownDictionary{std::move(frame)});
}

void ArchiveCodecs::add_dictionary(std::uint32_t number, const Dictionary& dictionary) {
  const std::scoped_lock lock{dictionaries_mutex_};
  dictionaries_.emplace(number, KnownDictionary{.loaded = dictionary});
}

Coder ArchiveCodecs::make_decoder(const format::CodingStep& step, const std::string& subject) {
  const Codec codec = find_codec(step, subject);

  CoderOptions options{.revision = step.revision};
  if (step.dictionary != 0) {
    options.dictionary = find_dictionary(step.dictionary, codec);
  }
  return Coder{codec, options};
}

Codec ArchiveCodecs::find_codec(const format::CodingStep& step, const std::string& subject) {
  const std::scoped_lock lock{codecs_mutex_};
  const auto recorded = names_.find(step.codec_id);
  const std::string_view name =
      recorded != names_.end() ? std::string_view{recorded->second} : format::baseline_codec_name(step.codec_id);

  auto known = codecs_.find(step.codec_id);
  if (known == codecs_.end()) {
    format::check_limit(codecs_.size() + 1, format::max_codecs, "the number of codecs");
    known = codecs_.emplace(step.codec_id, registry_.find(step.codec_id, name)).first;
  }

  const std::optional<Codec>& codec = known->second;
  if (codec && codec->revision() >= step.revision) {
    return *codec;
  }

  throw MissingCodec{subject, {step.codec_id, step.revision, std::string{name}}, codec, registry_};
}

Dictionary ArchiveCodecs::find_dictionary(std::uint32_t number, const Codec& codec) {
  const std::string name = format::describe_frame(format::FrameType::dictionary, number);

  const std::scoped_lock lock{dictionaries_mutex_};
  const auto known = dictionaries_.find(number);
  if (known == dictionaries_.end()) {
    format::fail_damaged(name + " is missing");
  }

  std::optional<Dictionary>& loaded = known->second.loaded;
  if (!loaded) {
    const Buffer content = PayloadDecoder{*this}.decode(*known->second.frame());
    format::ByteReader in{content.view()};
    with_context(name, [&] {
      if (in.varint() == codec.id()) {
        loaded = Dictionary::deserialize(codec, in.rest());
      }
    });
  }

  if (!loaded || loaded->codec().id() != codec.id()) {
    format::fail_damaged(fmt::format("{} is not for the codec \"{}\"", name, codec.name()));
  }
  return *loaded;
}

}  // namespace coffret::codec

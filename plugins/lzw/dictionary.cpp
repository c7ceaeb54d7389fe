#include "lzw/dictionary.hpp"

#include "lzw/little_endian.hpp"
#include "lzw/options.hpp"
#include "lzw/trainer.hpp"

namespace coffret::lzw {

Dictionary Dictionary::train(const plugin::Settings& settings, std::span<const plugin::Input> samples,
                             std::size_t max_bytes) {
  refuse_dictionary_unless_block(format_of(settings));
  if (max_bytes < serialized_header_bytes + serialized_phrase_bytes) {
    throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED, "the size limit leaves no room for a phrase"};
  }

  const TrainingLimits limits{
      .phrases = std::min(max_phrases, (max_bytes - serialized_header_bytes) / serialized_phrase_bytes),
      .phrase_bytes = max_phrase_bytes,
      .cost_bytes_per_phrase = serialized_phrase_bytes};

  Dictionary dictionary;
  for (const Phrase& phrase : choose_phrases(samples, limits)) {
    dictionary.find_or_add(phrase);
  }

  if (dictionary.phrases_.empty()) {
    throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED, "the samples have no phrase in common"};
  }
  return dictionary;
}

Dictionary Dictionary::deserialize(plugin::Input bytes) {
  if (bytes.size() < serialized_header_bytes) {
    plugin::fail_dictionary("the dictionary is truncated");
  }

  const std::size_t count = load<std::uint16_t>(bytes.data());
  plugin::Input rest = bytes.subspan(serialized_header_bytes);
  if (rest.size() != count * serialized_phrase_bytes) {
    plugin::fail_dictionary(rest.size() < count * serialized_phrase_bytes ? "the dictionary is truncated"
                                                                          : "bytes follow the last phrase");
  }

  Dictionary dictionary;
  for (; !rest.empty(); rest = rest.subspan(serialized_phrase_bytes)) {
    const std::uint32_t code = dictionary.presets_.count();
    const Code found = dictionary.find_or_add({load<Code>(rest.data()), rest[sizeof(Code)]});
    if (found != code) {
      plugin::fail_dictionary("phrase " + std::to_string(code) + " repeats phrase " + std::to_string(found));
    }
  }

  dictionary.require_phrases();
  return dictionary;
}

std::vector<std::uint8_t> Dictionary::serialize() const {
  std::vector<std::uint8_t> bytes(serialized_header_bytes + phrases_.size() * serialized_phrase_bytes);
  store(bytes.data(), static_cast<std::uint16_t>(phrases_.size()));

  std::uint8_t* next = bytes.data() + serialized_header_bytes;
  for (const Phrase& phrase : phrases_) {
    store(next, phrase.prefix);
    next[sizeof(Code)] = phrase.last_byte;
    next += serialized_phrase_bytes;
  }

  return bytes;
}

Code Dictionary::find_or_add(Phrase phrase) {
  const auto code = static_cast<Code>(presets_.count());
  const auto [entry, is_new] = codes_.try_emplace(phrase.prefix * byte_codes + phrase.last_byte, code);
  if (!is_new) {
    return entry->second;
  }

  if (phrases_.size() == max_phrases) {
    plugin::fail_dictionary("the dictionary has more than " + std::to_string(max_phrases) + " phrases");
  }
  if (phrase.prefix >= code) {
    plugin::fail_dictionary("phrase " + std::to_string(code) + " extends a phrase that does not come before it");
  }
  if (presets_.spelling(phrase.prefix).size() == max_phrase_bytes) {
    plugin::fail_dictionary("a phrase is longer than " + std::to_string(max_phrase_bytes) + " bytes");
  }

  phrases_.push_back(phrase);
  presets_.append(phrase);
  return code;
}

void Dictionary::require_phrases() const {
  if (phrases_.empty()) {
    plugin::fail_dictionary("the dictionary has no phrases");
  }
}

}  // namespace coffret::lzw

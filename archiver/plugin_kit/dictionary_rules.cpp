#include <coffret/error.hpp>

#include "plugin_kit/guarded_coder.hpp"

#include <fmt/core.h>

#include <array>

namespace coffret::cli {
namespace {

enum class DictionaryForm { bytes, text };

Bytes write_form(const CheckCase& check, const Dictionary& dictionary, DictionaryForm form) {
  if (form == DictionaryForm::bytes) {
    check.progress.note("serializing a dictionary");
    return dictionary.serialize();
  }

  check.progress.note("writing a dictionary's text");
  const std::string text = dictionary.text();
  return {text.begin(), text.end()};
}

/// The buffer is gone when this returns, so a dictionary that points into it faults.
Dictionary read_form(const CheckCase& check, ByteView bytes, DictionaryForm form) {
  const GuardedBuffer source{bytes, check.seed / 2 % 2 == 0 ? GuardedEnd::back : GuardedEnd::front};

  if (form == DictionaryForm::bytes) {
    check.progress.note(fmt::format("deserializing {} bytes", bytes.size()));
    return Dictionary::deserialize(check.codec, source.bytes());
  }

  check.progress.note(fmt::format("parsing {} bytes of text", bytes.size()));
  return Dictionary::parse_text(check.codec, view_as_text(source.bytes()));
}

void demand_survival(CheckCase& check, const Dictionary& original, DictionaryForm form) {
  const Dictionary copy = read_form(check, write_form(check, original, form), form);
  require(write_form(check, copy, DictionaryForm::bytes) == write_form(check, original, DictionaryForm::bytes),
          "the dictionary that comes back serializes to other bytes");

  const Bytes record = check.data.record();
  require(GuardedCoder{check, {.dictionary = copy}}.encode(record) ==
              GuardedCoder{check, {.dictionary = original}}.encode(record),
          "the dictionary that comes back encodes differently");
}

void check_training(CheckCase& check) {
  static constexpr std::array<std::size_t, 7> rooms{4096, 0, 1, 3, 40, 300, 2000};
  const bool is_listed = check.seed < rooms.size();
  const std::size_t max_bytes = is_listed ? rooms.at(check.seed) : 256 + check.data.any_size(13);
  const std::size_t record_count = is_listed ? 100 : (check.seed - rooms.size()) % 200;

  const std::optional<Dictionary> first = train_on_records(check.codec, check.progress, record_count, max_bytes);
  if (!first) {
    return;
  }

  const Bytes bytes = write_form(check, *first, DictionaryForm::bytes);
  require(bytes.size() <= max_bytes, fmt::format("it takes {} bytes, and {} were allowed", bytes.size(), max_bytes));

  const std::optional<Dictionary> second = train_on_records(check.codec, check.progress, record_count, max_bytes);
  require(second && write_form(check, *second, DictionaryForm::bytes) == bytes,
          "the same samples gave another dictionary");

  CodersAtEveryLevel{check, {.dictionary = first}}.round_trip(check.data.record());
}

void check_dictionary_bytes(CheckCase& check) {
  demand_survival(check, check.dictionary.value(), DictionaryForm::bytes);
}

void check_dictionary_text(CheckCase& check) {
  demand_survival(check, check.dictionary.value(), DictionaryForm::text);

  for (const std::string& name : check.codec.dictionary_names()) {
    check.progress.note(fmt::format("parsing the dictionary \"{}\"", name));
    demand_survival(check, Dictionary::named(check.codec, name), DictionaryForm::text);
  }
}

void check_dictionary_coding(CheckCase& check) {
  CodersAtEveryLevel coders{check, {.dictionary = check.dictionary}};
  const Bytes record = check.data.record();
  coders.round_trip(record);
  coders.round_trip(check.seed == 1 ? check.data.block(Pattern::words, 300'000)
                                    : check.data.any_block(check.data.any_size(14)));

  const Bytes coded = coders.encode(record);
  for (int attempt = 0; attempt < 3; ++attempt) {
    coders.decode(check.data.damage(coded), record.size());
  }
  CodersAtEveryLevel{check}.decode(coded, record.size());
}

void check_corrupt_dictionary(CheckCase& check) {
  const DictionaryForm form = check.seed % 2 == 0 ? DictionaryForm::bytes : DictionaryForm::text;
  Bytes bytes = write_form(check, check.dictionary.value(), form);
  if (check.seed % 3 == 0) {
    bytes.resize(check.seed < 6 ? 0 : check.data.below(bytes.size() + 1));
  } else {
    bytes = check.data.damage(bytes);
  }

  std::optional<Dictionary> accepted;
  try {
    accepted = read_form(check, bytes, form);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::damaged) {
      throw error.within("the answer is neither OK nor BAD_DICTIONARY");
    }
    return;
  }
  CodersAtEveryLevel{check, {.dictionary = accepted}}.round_trip(check.data.record());
}

}  // namespace

std::optional<Dictionary> train_on_records(const Codec& codec, CaseProgress& progress, std::size_t record_count,
                                           std::size_t max_bytes) {
  DataGenerator data{record_count};
  std::vector<Bytes> records(record_count);
  for (Bytes& record : records) {
    record = data.record();
  }

  progress.note(fmt::format("training at most {} bytes on {} samples", max_bytes, record_count));
  try {
    return Dictionary::train(codec, std::vector<ByteView>{records.begin(), records.end()}, {.max_bytes = max_bytes});
  } catch (const Error& error) {
    if (error.code() != ErrorCode::unsupported) {
      throw error.within("the answer is neither OK nor UNSUPPORTED");
    }
    return std::nullopt;
  }
}

std::vector<Rule> dictionary_rules() {
  using enum DictionaryUse;
  return {
      {"training", "training keeps within its room, and gives the same each time", 10, needed, check_training},
      {"dictionary-bytes", "a dictionary comes back from its bytes", 4, needed, check_dictionary_bytes},
      {"dictionary-text", "a dictionary comes back from its text", 4, needed, check_dictionary_text},
      {"dictionary-coding", "with a dictionary, data that it never saw comes back", 32, needed,
       check_dictionary_coding},
      {"corrupt-dictionary", "a damaged dictionary is refused, or works", 120, needed, check_corrupt_dictionary},
  };
}

}  // namespace coffret::cli

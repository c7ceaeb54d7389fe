#include "plugins/contract/every_codec.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"

#include <future>

namespace coffret::test {
namespace {

/// Words and padding, so that every codec has something to learn.
Bytes padded_record(std::uint64_t seed) {
  Bytes record = text_bytes(200, seed);
  record.insert(record.begin() + 100, 5 + seed % 20, ' ');
  return record;
}

Dictionary trained_dictionary(const Codec& codec, std::size_t max_bytes = 4096) {
  std::vector<Bytes> records;
  for (std::uint64_t seed = 1; seed <= 150; ++seed) {
    records.push_back(padded_record(seed));
  }
  return Dictionary::train(codec, std::vector<ByteView>{records.begin(), records.end()}, {.max_bytes = max_bytes});
}

/// What `make` returns must work; what it throws must have this code.
void expect_usable_or_refused(ErrorCode refusal, const std::function<Dictionary()>& make) {
  std::optional<Dictionary> dictionary;
  try {
    dictionary = make();
  } catch (const Error& error) {
    EXPECT_EQ(error.code(), refusal) << error.what();
    return;
  }
  EXPECT_TRUE(CodersAtEveryLevel(dictionary->codec(), {.dictionary = dictionary}).round_trips(padded_record(1)));
}

TEST_P(EveryCodec, TrainsTheSameDictionaryEveryTime) {
  EXPECT_EQ(trained_dictionary(codec).serialize(), trained_dictionary(codec).serialize());
}

TEST_P(EveryCodec, KeepsADictionaryWithinItsRoom) {
  for (const std::size_t max_bytes : {0, 1, 3, 40, 300, 2000}) {
    expect_usable_or_refused(ErrorCode::unsupported, [&] {
      Dictionary dictionary = trained_dictionary(codec, max_bytes);
      EXPECT_LE(dictionary.serialize().size(), max_bytes);
      return dictionary;
    });
  }
}

TEST_P(EveryCodec, RefusesToTrainOnNothing) {
  EXPECT_TRUE(fails_with(ErrorCode::unsupported, codec.name(), [this] { Dictionary::train(codec, {}); }));
}

TEST_P(EveryCodec, GetsTheSameDictionaryBackFromBytesAndFromText) {
  const Dictionary trained = trained_dictionary(codec);
  const Bytes bytes = trained.serialize();
  const Bytes coded = Coder{codec, {.dictionary = trained}}.encode(padded_record(999));

  for (const Dictionary& copy : {Dictionary::deserialize(codec, GuardedBuffer{bytes, GuardedEnd::back}.bytes()),
                                 Dictionary::parse_text(codec, trained.text())}) {
    EXPECT_EQ(copy.serialize(), bytes);
    EXPECT_EQ(Coder(codec, {.dictionary = copy}).encode(padded_record(999)), coded);
  }
}

TEST_P(EveryCodec, RoundTripsDataThatItsDictionaryNeverSaw) {
  CodersAtEveryLevel coders{codec, {.dictionary = trained_dictionary(codec)}};
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    ASSERT_TRUE(coders.round_trips(padded_record(1000 + seed)));
    ASSERT_TRUE(coders.round_trips(mixed_bytes(seed * seed * seed / 4, seed)));
  }
  EXPECT_TRUE(coders.round_trips(text_bytes(300'000)));
}

TEST_P(EveryCodec, StaysInItsBuffersWithADictionaryOrWithoutTheOneThatEncoded) {
  CodersAtEveryLevel with_dictionary{codec, {.dictionary = trained_dictionary(codec)}};
  CodersAtEveryLevel without_dictionary{codec};
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const Bytes record = padded_record(seed);
    const Bytes coded = with_dictionary.encode(record);
    ASSERT_TRUE(with_dictionary.agree_on(with_wrong_bytes(coded, seed), record.size())) << seed;
    ASSERT_TRUE(without_dictionary.agree_on(coded, record.size())) << seed;
  }
}

TEST_P(EveryCodec, SharesADictionaryBetweenThreads) {
  const Dictionary dictionary = trained_dictionary(codec);
  const auto round_trip = [&] {
    return CodersAtEveryLevel{codec, {.dictionary = dictionary}}.round_trips(padded_record(999));
  };

  auto other_thread = std::async(std::launch::async, round_trip);
  EXPECT_TRUE(round_trip());
  EXPECT_TRUE(other_thread.get());
}

TEST_P(EveryCodec, RejectsOrCanUseADamagedDictionary) {
  const Dictionary trained = trained_dictionary(codec);
  for (const bool is_text : {false, true}) {
    const Bytes intact = is_text ? bytes_of(trained.text()) : trained.serialize();
    for (std::uint64_t seed = 0; seed < 60; ++seed) {
      Bytes damaged = intact;
      damaged.resize(seed * seed % intact.size());

      const GuardedBuffer guarded{seed % 3 == 0 ? damaged : with_wrong_bytes(intact, seed), GuardedEnd::back};
      expect_usable_or_refused(ErrorCode::damaged, [&] {
        return is_text ? Dictionary::parse_text(codec, view_as_text(guarded.bytes()))
                       : Dictionary::deserialize(codec, guarded.bytes());
      });
    }
  }
}

}  // namespace
}  // namespace coffret::test

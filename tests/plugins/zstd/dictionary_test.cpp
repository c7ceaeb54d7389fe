#include "plugins/zstd/zstd_codec.hpp"
#include "support/errors.hpp"
#include "support/sample_data.hpp"
#include "zstd/handle.hpp"

#include <zdict.h>

namespace coffret::test {
namespace {

Dictionary train_on_records(std::size_t record_count) {
  std::vector<Bytes> records;
  for (std::size_t seed = 1; seed <= record_count; ++seed) {
    records.push_back(text_bytes(300, seed));
  }
  return Dictionary::train(zstd_codec(), std::vector<ByteView>{records.begin(), records.end()}, {.max_bytes = 8192});
}

testing::AssertionResult rejects_text(std::string_view text, std::string_view phrase) {
  return fails_with(ErrorCode::damaged, phrase, [text] { Dictionary::parse_text(zstd_codec(), text); });
}

TEST(Dictionary, ShrinksAnUnseenRecordByAQuarter) {
  const Bytes record = text_bytes(300, 9999);
  Coder with_dictionary{zstd_codec(), {.dictionary = train_on_records(300)}};
  EXPECT_LT(with_dictionary.encode(record).size(), Coder{zstd_codec()}.encode(record).size() * 3 / 4);
}

TEST(Dictionary, IsOneThatLibzstdReads) {
  const Dictionary dictionary = train_on_records(100);
  const Bytes bytes = dictionary.serialize();
  const Bytes record = text_bytes(300, 9999);
  const Bytes frame = Coder{zstd_codec(), {.dictionary = dictionary}}.encode(record);

  Bytes output(record.size());
  ZSTD_decompress_usingDict(zstd::own(ZSTD_createDCtx()).get(), output.data(), output.size(), frame.data(),
                            frame.size(), bytes.data(), bytes.size());
  EXPECT_EQ(output, record);
  EXPECT_EQ(ZSTD_getDictID_fromFrame(frame.data(), frame.size()), 0U);
}

TEST(Dictionary, NeedsEnoughSamples) {
  EXPECT_TRUE(fails_with(ErrorCode::unsupported, "on 2 samples", [] { train_on_records(2); }));
}

TEST(Dictionary, RejectsBareContent) {
  EXPECT_TRUE(fails_with(ErrorCode::damaged, "magic", [] { Dictionary::deserialize(zstd_codec(), text_bytes(999)); }));
}

TEST(Dictionary, RejectsTablesThatAreCutShort) {
  Bytes bytes = train_on_records(100).serialize();
  bytes.resize(40);
  EXPECT_TRUE(fails_with(ErrorCode::damaged, "cut short", [&] { Dictionary::deserialize(zstd_codec(), bytes); }));
}

TEST(DictionaryTable, ShowsTheIdAndTheSizeOfTheContent) {
  Bytes bytes = train_on_records(100).serialize();
  std::copy_n(Bytes{0x39, 0x30, 0, 0}.begin(), 4, bytes.begin() + 4);
  bytes.resize(ZDICT_getDictHeaderSize(bytes.data(), bytes.size()) + 500);

  const std::string table = Dictionary::deserialize(zstd_codec(), bytes).table();
  EXPECT_TRUE(table.starts_with("Id       12345\n")) << table;
  EXPECT_NE(table.find("Content  500 bytes"), std::string::npos) << table;
}

TEST(DictionaryText, ReadsEveryEscapeAndIgnoresSpacing) {
  const Dictionary trained = train_on_records(100);
  const std::string added_line = R"(content "a \"\\\n\x00\xFf")";
  const Dictionary edited = Dictionary::parse_text(zstd_codec(), trained.text() + "\r\n\t" + added_line + " \r\n");

  Bytes expected = trained.serialize();
  expected.insert(expected.end(), {'a', ' ', '"', '\\', '\n', 0x00, 0xff});
  EXPECT_EQ(edited.serialize(), expected);
  EXPECT_EQ(Dictionary::parse_text(zstd_codec(), edited.text()).serialize(), expected);
}

TEST(DictionaryText, ReadsLinesThatEndInACarriageReturn) {
  const Dictionary trained = train_on_records(100);
  std::string text = trained.text();
  std::replace(text.begin(), text.end(), '\n', '\r');

  EXPECT_EQ(Dictionary::parse_text(zstd_codec(), text).serialize(), trained.serialize());
}

TEST(DictionaryText, NamesTheLineAtFault) {
  EXPECT_TRUE(rejects_text("\nfooter \"\"", "line 2: expected \"header\""));
  EXPECT_TRUE(rejects_text("content abc", "line 1: expected a string"));
  EXPECT_TRUE(rejects_text(R"(content "\x4")", "line 1: a backslash"));
  EXPECT_TRUE(rejects_text(R"(content "\x4g")", "line 1: a backslash"));
}

}  // namespace
}  // namespace coffret::test

#include "format/checksum.hpp"
#include "sdk/support/archives.hpp"
#include "sdk/support/hex.hpp"
#include "support/errors.hpp"

namespace coffret::test {
namespace {

Bytes dictionary_file_of(std::uint32_t version, const Bytes& body) {
  format::ByteWriter out;
  out.raw(hex("89 'CFD' 0D 0A 1A 0A"));
  out.fixed(version);
  out.fixed(static_cast<std::uint32_t>(body.size()));
  out.raw(body);
  out.fixed(format::checksum(out.view()));
  return out.take();
}

Dictionary small_tree() {
  return Dictionary::parse_text(built_codecs().get("huffman"), "##*e#*x*r#*c*i");
}

Bytes body_for(const std::string& codec_record) {
  Bytes body = hex(codec_record);
  const Bytes content = small_tree().serialize();
  body.insert(body.end(), content.begin(), content.end());
  return body;
}

TEST(DictionaryFile, HasTheSpecifiedLayout) {
  const Bytes file = dictionary_file_of(1, body_for("02 01 07 'huffman'"));
  EXPECT_EQ(small_tree().save(), file);
  EXPECT_EQ(Dictionary::load(built_codecs(), file).text(), small_tree().text());
}

TEST(DictionaryFile, IsRefusedWithAnyByteFlippedOrMissing) {
  const Bytes file = small_tree().save();
  for (std::size_t at = 1; at < file.size(); ++at) {
    Bytes flipped = file;
    flipped[at] ^= 0x10;
    EXPECT_TRUE(fails_with(at < 8 ? ErrorCode::not_an_archive : ErrorCode::damaged, "dictionary file",
                           [&] { Dictionary::load(built_codecs(), flipped); }));
    EXPECT_TRUE(fails_with(ErrorCode::damaged, "truncated",
                           [&] { Dictionary::load(built_codecs(), ByteView{file}.first(at)); }));
  }
}

TEST(DictionaryFile, SaysWhatItNeeds) {
  const auto loading = [](std::uint32_t version, const std::string& record) {
    return [=] { Dictionary::load(built_codecs(), dictionary_file_of(version, body_for(record))); };
  };

  EXPECT_TRUE(fails_with(ErrorCode::unsupported, "newer Coffret", loading(2, "02 01 07 'huffman'")));
  EXPECT_TRUE(fails_with(ErrorCode::missing_codec, "\"delta\"", loading(1, "7F 01 05 'delta'")));
  EXPECT_TRUE(fails_with(ErrorCode::missing_codec, "revision 9", loading(1, "02 09 07 'huffman'")));
}

}  // namespace
}  // namespace coffret::test

// Encryption against someone who can change the archive, and recompute its checksums.
#include "format/encryption.hpp"
#include "crypto/scratch_cipher.hpp"
#include "format/checksum.hpp"
#include "sdk/support/specimen.hpp"
#include "support/errors.hpp"
#include "support/scratch_directory.hpp"

#include <set>

namespace coffret::test {
namespace {

using format::FrameHeader;
using format::FrameType;

const Files secrets{{"first-name", noise(1024, 1)}, {"second-name", noise(1024, 2)}};

WriterOptions sealing() {
  return {.codec = "stored", .block_bytes = 1024, .deduplicate = false, .passphrase = "right", .key_cost = {1, 8}};
}

ReaderOptions unsealing(bool salvage = false) {
  return {.threads = 1, .salvage = salvage, .passphrase = "right", .codecs = built_codecs()};
}

Bytes payload_of(ByteView archive, const FrameHeader& frame) {
  const ByteView payload = archive.subspan(frame.offset + FrameHeader::size_bytes, frame.stored_bytes);
  return {payload.begin(), payload.end()};
}

/// Puts a frame with valid checksums at its header's offset, over one of the same size.
Bytes forged(Bytes archive, FrameHeader header, ByteView payload) {
  header.payload_checksum = format::checksum(payload);
  std::ranges::copy(payload, std::ranges::copy(format::serialized(header), archive.data() + header.offset).out);
  return archive;
}

/// It is refused, and nothing comes out that did not go in.
testing::AssertionResult is_refused(ByteView archive, Access access, const Files& genuine = secrets) {
  if (!std::ranges::includes(genuine, extract_archive(archive, access, {}, unsealing()).files)) {
    return testing::AssertionFailure() << "a false file was extracted";
  }

  const Outcome outcome = test_archive(archive, access, unsealing());
  return outcome.is_clean() ? testing::AssertionFailure() << "it passes its test" : testing::AssertionSuccess();
}

TEST(Encryption, HidesNamesContentsCodecsDictionariesAndHashes) {
  WriterOptions options = sealing();
  options.codec = "huffman";
  options.dictionary = Dictionary::parse_text(built_codecs().get("huffman"), "#*a#*b*c");
  const std::string hidden = string_of(archive_of(secrets, options));
  options.passphrase.reset();
  const std::string plain = string_of(archive_of(secrets, options));

  const std::string& content = secrets.at("first-name");
  format::ByteWriter hash;
  hash.fixed(format::checksum(view_as_bytes(content)));

  for (const std::string& part : {std::string{"second-name"}, content.substr(0, 16), std::string{"huffman"},
                                  string_of(hash.view()), string_of(options.dictionary->serialize())}) {
    EXPECT_NE(plain.find(part), std::string::npos);
    EXPECT_EQ(hidden.find(part), std::string::npos);
  }
}

TEST_P(EitherAccess, OnlyTheRightPassphraseOpensAnEncryptedArchive) {
  const Bytes archive = archive_of(secrets, sealing());
  const auto opened_with = [&](const ReaderOptions& options) {
    return extract_archive(archive, GetParam(), {}, options);
  };

  EXPECT_TRUE(opened_with(unsealing()).files == secrets);
  EXPECT_TRUE(opened_with({.ask_passphrase = [] { return "right"; }}).files == secrets);
  EXPECT_TRUE(opened_with({.passphrase = "wrong"}).reports(ErrorCode::wrong_passphrase, "is wrong"));
  EXPECT_TRUE(opened_with({}).reports(ErrorCode::wrong_passphrase, "is encrypted"));
}

TEST_P(EitherAccess, APlainArchiveDoesNotPassForAnEncryptedOne) {
  EXPECT_TRUE(
      test_archive(archive_of(secrets), GetParam(), unsealing()).reports(ErrorCode::wrong_passphrase, "not encrypted"));
  EXPECT_TRUE(test_archive(spliced(archive_of(secrets), 0, 40), GetParam(), unsealing(true))
                  .reports(ErrorCode::wrong_passphrase, "not encrypted"));
}

TEST_P(EitherAccess, EveryChangedFrameIsRefused) {
  const Bytes archive = archive_of(secrets, sealing());
  for (const FrameHeader& frame : frames_of(archive)) {
    SCOPED_TRACE(frame.describe());
    const Bytes payload = payload_of(archive, frame);
    for (const std::size_t position : {std::size_t{0}, std::size_t{20}, payload.size() - 9, payload.size() - 1}) {
      EXPECT_TRUE(is_refused(forged(archive, frame, flipped(payload, position)), GetParam())) << position;
    }

    for (const auto field : {&FrameHeader::number, &FrameHeader::decoded_bytes}) {
      FrameHeader relabelled = frame;
      relabelled.*field += 1;
      EXPECT_TRUE(is_refused(forged(archive, relabelled, payload), GetParam()));
    }
  }
}

TEST_P(EitherAccess, EveryDroppedFrameIsRefused) {
  const Bytes archive = archive_of(secrets, sealing());
  for (const FrameHeader& frame : frames_of(archive)) {
    SCOPED_TRACE(frame.describe());
    EXPECT_TRUE(is_refused(spliced(archive, frame.offset, frame.offset + frame.frame_bytes()), GetParam()));

    // Its room is filled with a frame that a reader passes over.
    for (const FrameType filler : {FrameType::recovery, FrameType{99}}) {
      const FrameHeader header{.type = filler, .flags = 0, .offset = frame.offset, .stored_bytes = frame.stored_bytes};
      EXPECT_TRUE(is_refused(forged(archive, header, Bytes(frame.stored_bytes)), GetParam()));
    }
  }
}

TEST_P(EitherAccess, SwappedSplicedAndUnsealedFramesAreRefused) {
  const Bytes archive = archive_of(secrets, sealing());
  const FrameHeader first = frame_of(archive, FrameType::block, 0);
  const FrameHeader second = frame_of(archive, FrameType::block, 1);
  const auto says = [&](ByteView changed, std::string_view phrase) {
    return test_archive(changed, GetParam(), unsealing()).reports(ErrorCode::damaged, phrase);
  };

  EXPECT_TRUE(
      says(forged(forged(archive, first, payload_of(archive, second)), second, payload_of(archive, first)), "seal"));
  EXPECT_TRUE(says(forged(archive, first, payload_of(archive_of(secrets, sealing()), first)), "seal"));

  FrameHeader unsealed = first;
  unsealed.flags = FrameHeader::critical;
  EXPECT_TRUE(says(forged(archive, unsealed, payload_of(archive, first)), "is not sealed"));
}

TEST_P(EitherAccess, AChangedHeaderIsRefused) {
  Bytes archive = archive_of(secrets, sealing());
  std::ranges::copy(format::serialized(format::Header{.features = {1, 0, format::Features::encryption}}),
                    archive.begin());

  EXPECT_TRUE(test_archive(archive, GetParam(), unsealing()).reports(ErrorCode::damaged, "header"));
}

TEST_P(EitherAccess, Argon2CostsFromAFileAreCapped) {
  const Bytes archive = archive_of(secrets, sealing());
  const FrameHeader key = frame_of(archive, FrameType::key, 0);

  for (const std::size_t field : {40, 44}) {
    Bytes payload = payload_of(archive, key);
    payload[field + 3] = 1;
    EXPECT_TRUE(test_archive(forged(archive, key, payload), GetParam(), unsealing())
                    .reports(ErrorCode::limit_exceeded, "Argon2"));
  }
}

TEST_P(EitherAccess, StoredBytesAreCheckedWithoutThePassphrase) {
  const Bytes archive = archive_of(secrets, sealing());
  const ReaderOptions locked{.allow_locked = true};

  EXPECT_TRUE(test_archive(archive, GetParam(), locked).is_clean());
  EXPECT_TRUE(extract_archive(archive, GetParam(), {}, locked).reports(ErrorCode::wrong_passphrase));
  for (std::size_t position = 8; position < archive.size(); position += 7) {
    ASSERT_TRUE(test_archive(flipped(archive, position), GetParam(), locked).reports(ErrorCode::damaged)) << position;
  }
}

TEST(Encryption, SalvageUsesTheCopyOfTheKeyFrame) {
  const Bytes archive = archive_of(secrets, sealing());
  const Bytes headless = spliced(archive, 0, frame_of(archive, FrameType::catalog, 0).offset);

  EXPECT_TRUE(extract_archive(headless, Access::file, {}, unsealing(true)).files == secrets);
}

TEST(Encryption, TwoAddsAtOnePlaceShareNoNonceAndTheirFramesDoNotMix) {
  const ScratchDirectory scratch;
  const Bytes first_version = archive_of(secrets, sealing());
  const auto fork = [&](const char* content) {
    Writer writer = Writer::append(scratch.write("a.cft", first_version), sealing());
    writer.add_bytes("third-name", content);
    writer.close();
    return scratch.read("a.cft");
  };
  const Bytes ours = fork("ours  ");
  const Bytes theirs = fork("theirs");

  const FrameHeader block = frame_of(ours, FrameType::block, 2);
  ASSERT_EQ(frame_of(theirs, FrameType::block, 2).offset, block.offset);

  const auto session = [](ByteView archive, const FrameHeader& frame) {
    return string_of(payload_of(archive, frame)).substr(0, 16);
  };
  EXPECT_EQ((std::set{session(ours, block), session(theirs, block), session(ours, frame_of(ours, FrameType::block, 0))}
                 .size()),
            3U);
  EXPECT_TRUE(test_archive(forged(ours, block, payload_of(theirs, block)), Access::file, unsealing())
                  .reports(ErrorCode::damaged, "another copy"));
}

TEST(ScratchCipher, IsUndoneInPartsOfAnySize) {
  const crypto::ScratchCipher cipher;
  const std::string plain = prose(1000);
  Bytes bytes{plain.begin(), plain.end()};
  cipher.apply(7, bytes);
  EXPECT_EQ(string_of(bytes).find(plain.substr(500, 8)), std::string::npos);

  for (std::size_t start = 0, size = 1; start < bytes.size(); start += size, size *= 3) {
    cipher.apply(7 + start, ByteSpan{bytes}.subspan(start, std::min(size, bytes.size() - start)));
  }
  EXPECT_EQ(string_of(bytes), plain);
}

}  // namespace
}  // namespace coffret::test

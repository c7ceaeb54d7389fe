// Testing and extracting damaged archives, without salvage (damage.md).
#include "sdk/support/hand_made_archive.hpp"
#include "sdk/support/sources.hpp"
#include "sdk/support/specimen.hpp"
#include "support/errors.hpp"

namespace coffret::test {
namespace {

using format::FrameType;

/// Both codes are exit status 3.
testing::AssertionResult is_found_damaged(const Outcome& outcome) {
  return outcome.reports(ErrorCode::not_an_archive) ? testing::AssertionSuccess() : outcome.reports(ErrorCode::damaged);
}

TEST_P(EitherAccess, SpecimensAreSoundAndHaveEveryTypeOfFrame) {
  std::set<FrameType> types;
  for (const Specimen& specimen : {Specimen::with_dictionary(), Specimen::with_stretches()}) {
    EXPECT_TRUE(test_archive(specimen.archive, GetParam()).is_clean());
    EXPECT_EQ(extract_archive(specimen.archive, GetParam()).files, specimen.files);
    for (const format::FrameHeader& frame : specimen.frames) {
      types.insert(frame.type);
    }
  }
  EXPECT_EQ(types.size(), 8U);
}

void expect_flip_is_caught(const Specimen& specimen, std::size_t position, Access access) {
  const Bytes damaged = flipped(specimen.archive, position);
  const Outcome outcome = test_archive(damaged, access);
  const PathNames lost = specimen.casualties(damaged);
  const std::optional<FrameType> type = specimen.type_at(position);
  SCOPED_TRACE("byte " + std::to_string(position) + outcome.transcript());

  EXPECT_TRUE(is_found_damaged(outcome));
  if (type == FrameType::catalog && !lost.empty()) {
    EXPECT_TRUE(outcome.reports(ErrorCode::damaged, "from \"" + *lost.begin() + "\" to \"" + *lost.rbegin() + '"'));
  } else if (access == Access::file && (outcome.error || type == FrameType::block_map)) {
    EXPECT_TRUE(outcome.advises(Remedy::salvage) || outcome.advises(Remedy::salvage_blocks));
    EXPECT_TRUE(lost.empty());
  } else {
    EXPECT_EQ(outcome.named(), lost);
  }
}

TEST_P(EitherAccess, EveryFlippedByteIsCaughtAndItsFilesAreNamed) {
  for (const Specimen& specimen : {Specimen::with_dictionary(), Specimen::with_stretches()}) {
    for (std::size_t position = 0; position < specimen.archive.size() && !HasFailure(); ++position) {
      expect_flip_is_caught(specimen, position, GetParam());
    }
  }
}

TEST_P(EitherAccess, EveryTruncationIsCaught) {
  for (const Bytes& archive : {Specimen::with_stretches().archive, archive_of({})}) {
    for (std::size_t size = 0; size < archive.size(); ++size) {
      const Outcome outcome = test_archive(ByteView{archive}.first(size), GetParam());
      ASSERT_TRUE(size < 8 ? is_found_damaged(outcome) : outcome.reports(ErrorCode::damaged, "truncated")) << size;
    }
  }
}

TEST_P(EitherAccess, TruncationAtTheEndOfAnInnerArchiveIsCaught) {
  const std::string inner = string_of(archive_of({{"inner", "text"}}));
  const Bytes outer = archive_of({{"inner.cft", inner}}, {.codec = "stored"});
  const std::size_t end = string_of(outer).find(inner) + inner.size();

  const Outcome outcome = extract_archive(ByteView{outer}.first(end), GetParam());
  EXPECT_TRUE(outcome.reports(ErrorCode::damaged, "truncated"));
  EXPECT_FALSE(outcome.files.contains("inner"));
}

TEST_P(EitherAccess, FrameThatIsMissingRepeatedOrPushedAsideIsCaught) {
  const Specimen specimen = Specimen::with_stretches();
  for (const format::FrameHeader& frame : specimen.frames) {
    const std::size_t start = frame.offset;
    const std::string bytes = string_of(specimen.archive).substr(start, frame.frame_bytes());

    for (const std::string& filling : {std::string{}, bytes + bytes, '\0' + bytes}) {
      const Bytes damaged = spliced(specimen.archive, start, start + bytes.size(), filling);
      EXPECT_TRUE(test_archive(damaged, GetParam()).reports(ErrorCode::damaged)) << frame.describe();
    }
  }
}

TEST_P(EitherAccess, TrailingBytesFailATestButNotAnExtraction) {
  const Specimen specimen = Specimen::with_stretches();
  const std::size_t end = specimen.archive.size();

  for (const std::string& tail : {std::string(1, '\n'), std::string(512, '\0'), string_of(archive_of({{"z", "z"}}))}) {
    const Bytes longer = spliced(specimen.archive, end, end, tail);
    const Outcome extracted = extract_archive(longer, GetParam());

    EXPECT_TRUE(test_archive(longer, GetParam()).reports(ErrorCode::damaged, "after the archive's last commit"));
    EXPECT_TRUE(extracted.is_clean());
    EXPECT_EQ(extracted.notices.size(), 1U);
    EXPECT_EQ(extracted.files, specimen.files);
  }
}

TEST_P(EitherAccess, ExtractionGoesOnPastAnyTwoBadFramesOfTheStretches) {
  for (const Specimen& specimen : {Specimen::with_dictionary(), Specimen::with_stretches()}) {
    std::vector<format::FrameHeader> frames = specimen.frames;
    std::erase_if(frames, [](const auto& frame) { return frame.type >= FrameType::block_map; });

    for (auto first = frames.begin(); first != frames.end(); ++first) {
      for (auto second = first; second != frames.end(); ++second) {
        const Bytes damaged = flipped(without_frame(specimen.archive, first->type, first->number), second->offset);
        const Outcome outcome = extract_archive(damaged, GetParam(), {}, {.threads = 3, .codecs = built_codecs()});
        SCOPED_TRACE(first->describe() + " and " + second->describe() + outcome.transcript());

        EXPECT_EQ(outcome.files, specimen.survivors(damaged));
        EXPECT_TRUE(outcome.files == specimen.files || outcome.reports(ErrorCode::damaged));
      }
    }
  }
}

TEST(TruncatedStream, GivesEveryFileThatArrivedWhole) {
  const Specimen specimen = Specimen::with_stretches();
  for (const format::FrameHeader& frame : specimen.frames) {
    for (const std::size_t size : {frame.offset, frame.offset + frame.frame_bytes() - 1}) {
      const ByteView start = ByteView{specimen.archive}.first(size);
      EXPECT_EQ(extract_archive(start, Access::stream).files, specimen.survivors(start)) << size;
    }
  }
}

TEST_P(EitherAccess, HardLinksToALostFileAreNamedWithIt) {
  HandMadeArchive made;
  made.add({.path = "a", .has_hard_links = true}, "lost").add({"b"}, "kept");
  made.add(hard_link_entry("c", "a")).add(hard_link_entry("d", "c"));
  const Bytes damaged = without_frame(made.finish(), FrameType::block, 0);

  const Outcome all = extract_archive(damaged, GetParam());
  const Outcome link_alone = extract_archive(damaged, GetParam(), {.paths = {"c"}});

  EXPECT_EQ(test_archive(damaged, GetParam()).named(), (PathNames{"a", "c", "d"}));
  EXPECT_EQ(all.named(), (PathNames{"a", "c", "d"}));
  EXPECT_EQ(all.files, (Files{{"b", "kept"}}));
  EXPECT_EQ(link_alone.named(), PathNames{"c"});
  EXPECT_EQ(link_alone.files, Files{});
}

TEST_P(EitherAccess, SinkGetsNothingOfAFileFromItsBadBlockOn) {
  HandMadeArchive made;
  made.add_piece({.entry = {"a"}, .extents = {made.chunk("one "), made.chunk("two "), made.chunk("three ")}});
  const Bytes damaged = without_frame(made.add({"b"}, "next").finish(), FrameType::block, 1);

  WatchedSink sink;
  const Outcome outcome = read_archive(damaged, GetParam(), [&](const Reader& reader) { return reader.extract(sink); });
  EXPECT_EQ(sink.received, "one next");
  EXPECT_EQ(outcome.named(), PathNames{"a"});
}

TEST_P(EitherAccess, DamageIsThrownIfNobodyObserves) {
  const Bytes damaged = without_frame(Specimen::with_stretches().archive, FrameType::block, 1);
  MemorySource memory{damaged};
  Source& stream = memory;

  EXPECT_TRUE(fails_with(ErrorCode::damaged, "block 1",
                         [&] { (GetParam() == Access::file ? Reader{damaged} : Reader{stream}).test(); }));
}

TEST(Lookup, FailsOnlyForWhatIsDamaged) {
  const Bytes intact = Specimen::with_stretches().archive;
  const Bytes damaged =
      flipped(without_frame(intact, FrameType::block, 1), frame_of(intact, FrameType::catalog, 0).offset);
  const Reader reader{damaged, quick_reading()};

  EXPECT_TRUE(fails_with(ErrorCode::damaged, "b: block 1", [&] { reader.read("b"); }));
  EXPECT_EQ(string_of(reader.read("a")), "first");
  EXPECT_EQ(string_of(reader.read("split")), "begun, ended");
}

std::size_t copies_in(const Bytes& archive) {
  const std::vector<format::FrameHeader> frames = frames_of(archive);
  return std::count_if(frames.begin(), frames.end(), [](auto& frame) { return frame.type == FrameType::catalog_copy; });
}

TEST(CatalogCopy, IsWrittenWhereItIsASectorAwayAndAddsLittle) {
  const auto add_heavy_entry = [](Writer& writer) {
    writer.add_bytes("content", noise(5000));
    writer.add({.path = "heavy", .attributes = {{"user.noise", noise(1000, 2)}}});
  };

  EXPECT_EQ(copies_in(archive_of({{"content", noise(5000)}})), 1U);
  EXPECT_EQ(copies_in(archive_of({{"content", noise(3000)}})), 0U);
  EXPECT_EQ(copies_in(archive_by(add_heavy_entry)), 0U);
}

}  // namespace
}  // namespace coffret::test

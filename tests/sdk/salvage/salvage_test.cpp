// Rebuilding the index of an archive that has lost a part (damage.md).
#include "sdk/support/hand_made_archive.hpp"
#include "sdk/support/sources.hpp"
#include "sdk/support/specimen.hpp"

#include <algorithm>
#include <random>

namespace coffret::test {
namespace {

using format::FrameType;

ReaderOptions salvaging() {
  return {.threads = 1, .salvage = true, .codecs = built_codecs()};
}

testing::AssertionResult salvage_gives_survivors(const Specimen& specimen, const Bytes& damaged,
                                                 Access access = Access::file) {
  const Outcome outcome = extract_archive(damaged, access, {}, salvaging());
  const Files survivors = specimen.survivors(damaged);

  if (outcome.files != survivors) {
    return testing::AssertionFailure() << testing::PrintToString(outcome.files) << " in place of "
                                       << testing::PrintToString(survivors) << outcome.transcript();
  }
  return testing::AssertionResult{bool{outcome.is_clean()} == (damaged == specimen.archive)} << outcome.transcript();
}

/// The start of the archive, the start and the middle of each frame, and the end.
std::vector<std::size_t> places_in(const Specimen& specimen) {
  std::vector<std::size_t> places{0};
  for (const format::FrameHeader& frame : specimen.frames) {
    places.insert(places.end(),
                  {frame.offset, frame.offset + format::FrameHeader::size_bytes + frame.stored_bytes / 2});
  }
  places.push_back(specimen.archive.size());
  return places;
}

void expect_salvage_without_any_range(const Specimen& specimen, const std::vector<std::size_t>& places) {
  for (auto start = places.begin(); start != places.end(); ++start) {
    for (auto end = start + 1; end != places.end(); ++end) {
      EXPECT_TRUE(salvage_gives_survivors(specimen, spliced(specimen.archive, *start, *end))) << *start << '-' << *end;
    }
  }
}

TEST_P(EitherAccess, SalvageOfASoundArchiveFindsNoFault) {
  for (const Specimen& specimen :
       {Specimen::with_dictionary(), Specimen::with_stretches(), Specimen{archive_of({}), {}}}) {
    EXPECT_TRUE(salvage_gives_survivors(specimen, specimen.archive, GetParam()));
  }
}

TEST_P(EitherAccess, SalvageDoesWithoutBothEnds) {
  const Specimen specimen = Specimen::with_dictionary();
  const std::size_t end = frame_of(specimen.archive, FrameType::block_map, 0).offset;
  const ByteView middle = ByteView{specimen.archive}.subspan(30, end - 30);

  EXPECT_EQ(extract_archive(middle, GetParam(), {}, salvaging()).files, specimen.files);
}

TEST(Salvage, RecoversEveryFileWhoseFramesOutliveACut) {
  for (const Specimen& specimen : {Specimen::with_dictionary(), Specimen::with_stretches()}) {
    expect_salvage_without_any_range(specimen, places_in(specimen));
  }
}

TEST(Salvage, RecoversEveryFileWhenBytesAreAddedOrRepeated) {
  const Specimen specimen = Specimen::with_stretches();
  const std::string whole = string_of(specimen.archive);

  for (const std::size_t place : places_in(specimen)) {
    const std::size_t back = std::min<std::size_t>(place, 150);
    for (const std::string& added : {noise(1), noise(700), whole.substr(place - back, back)}) {
      EXPECT_TRUE(salvage_gives_survivors(specimen, spliced(specimen.archive, place, place, added)))
          << added.size() << " bytes at " << place;
    }
  }
}

TEST(Salvage, RecoversEveryFileAfterSeveralMishaps) {
  const Specimen specimen = Specimen::with_stretches();

  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    std::mt19937_64 random{seed};
    Bytes damaged = specimen.archive;
    for (int left = 3; left > 0; --left) {
      const std::size_t start = random() % damaged.size();
      const std::size_t end = start + 1 + random() % 80;
      damaged = random() % 2 == 0 ? zeroed(damaged, start, end) : spliced(damaged, start, end, noise(random() % 40));
    }
    EXPECT_TRUE(salvage_gives_survivors(specimen, damaged)) << "seed " << seed;
  }
}

TEST(Salvage, DoesNotTakeAnInnerArchiveForTheOuterOne) {
  const std::string inner = string_of(HandMadeArchive{}.add({"a"}, "FALSE").add({"inner"}, "false").finish());
  HandMadeArchive made;
  made.add({"a"}, "first").add({"inner.cft"}, inner).add({"m"}, "middle").end_stretch(HandMadeArchive::Catalog::twice);
  const Specimen specimen{made.add({"z"}, "last").finish(),
                          {{"a", "first"}, {"inner.cft", inner}, {"m", "middle"}, {"z", "last"}}};

  // With all of the outer archive's start gone, what is left may well be called the inner one.
  std::vector<std::size_t> places = places_in(specimen);
  places.erase(places.begin(), places.begin() + 3);
  expect_salvage_without_any_range(specimen, places);

  const Bytes uncovered = flipped(specimen.archive, frame_of(specimen.archive, FrameType::block, 1).offset);
  for (const std::size_t place : places) {
    EXPECT_TRUE(salvage_gives_survivors(specimen, spliced(uncovered, place, uncovered.size()))) << "up to " << place;
    EXPECT_TRUE(salvage_gives_survivors(specimen, spliced(uncovered, 0, place))) << "from " << place;
  }
}

TEST(Salvage, TakesMovedBlocksThatMatchTheirDigestsThoughItHoldsAnArchive) {
  Files files = numbered_files(12, 4000);
  files["inner.cft"] = string_of(archive_of(numbered_files(2, 100)));
  const Specimen specimen{archive_of(files, {.codec = "stored", .block_bytes = 8192}), files};

  const std::vector<std::size_t> places = places_in(specimen);
  for (std::size_t row = 0; row + 3 < places.size(); ++row) {
    const std::size_t start = places[row];
    const std::size_t end = places[row + 3];
    const std::string range = string_of(specimen.archive).substr(start, end - start);
    const Bytes rest = spliced(specimen.archive, start, end);
    const Bytes moved = spliced(rest, rest.size() / 2, rest.size() / 2, range);

    if (start > frame_of(specimen.archive, FrameType::block, 0).offset) {
      EXPECT_TRUE(salvage_gives_survivors(specimen, moved)) << start << '-' << end;
    }
  }
}

TEST(Salvage, NamesTheEntriesOfALostSegmentFromTheIndex) {
  const Specimen specimen = Specimen::with_stretches();
  const format::FrameHeader segment = frame_of(specimen.archive, FrameType::catalog, 1);
  const Bytes damaged = spliced(specimen.archive, segment.offset, segment.offset + segment.frame_bytes());

  EXPECT_TRUE(test_archive(damaged, Access::file, salvaging())
                  .reports(ErrorCode::damaged, "2 entries from \"split\" to \"t\""));
}

TEST(Salvage, SaysSoIfThereIsNoTraceOfAnArchive) {
  for (const std::string& other : {std::string{}, noise(5000), std::string(5000, '\0')}) {
    EXPECT_TRUE(test_archive(view_as_bytes(other), Access::file, salvaging()).reports(ErrorCode::not_an_archive));
  }
}

TEST(Salvage, ReadsEachByteOnlyAFewTimesHoweverManyFramesClaimIt) {
  constexpr std::uint32_t claimed_bytes = 100'000;
  HandMadeArchive made;
  for (std::uint32_t number = 0; number < 1000; ++number) {
    made.add_frame({.type = FrameType::block, .number = number, .stored_bytes = claimed_bytes}, {});
  }
  const Bytes archive = made.add({"a"}, noise(claimed_bytes)).finish();

  std::uint64_t read_bytes = 0;
  const WatchedFile file{archive, [&](std::uint64_t, std::size_t size) { read_bytes += size; }};
  Outcome outcome;
  const Reader reader{file, {.salvage = true, .observer = outcome.observer()}};

  EXPECT_TRUE(outcome.reports(ErrorCode::damaged));
  EXPECT_LT(read_bytes, 20 * archive.size());
}

/// Every segment has a copy, so the spec promises that a sector costs only the files of the blocks that it touches.
TEST(BadSector, CostsOnlyTheBlocksThatItTouches) {
  constexpr std::size_t sector_bytes = 4096;
  const Files files = numbered_files(2600, 14);
  const Specimen specimen{archive_of(files, {.block_bytes = 2400}), files};
  ASSERT_NO_THROW(frame_of(specimen.archive, FrameType::catalog_copy, 1));

  for (std::size_t start = 0; start < specimen.archive.size(); start += sector_bytes) {
    const auto touches_sector = [start](std::uint64_t offset, std::uint64_t size) {
      return offset < start + sector_bytes && start < offset + size;
    };
    const auto fail_in_sector = [&](std::uint64_t offset, std::size_t size) {
      if (touches_sector(offset, size)) {
        throw Error{ErrorCode::system, "bad sector"};
      }
    };

    Bytes without_blocks = specimen.archive;
    for (const format::FrameHeader& frame : specimen.frames) {
      if (frame.type == FrameType::block && touches_sector(frame.offset, frame.frame_bytes())) {
        without_blocks = flipped(without_blocks, frame.offset);
      }
    }
    const PathNames lost = specimen.casualties(without_blocks);

    Outcome outcome;
    const WatchedFile disk{specimen.archive, fail_in_sector};
    const Reader reader{disk, {.salvage = true, .codecs = built_codecs(), .observer = outcome.observer()}};
    EXPECT_EQ(reader.test().entries, files.size() - lost.size()) << start;
    EXPECT_TRUE(outcome.named() == lost) << start;
  }
}

}  // namespace
}  // namespace coffret::test

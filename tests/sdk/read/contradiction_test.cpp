// Archives whose checksums hold, but whose frames contradict each other or the format.
#include "sdk/support/hand_made_archive.hpp"
#include "sdk/support/outcome.hpp"
#include "support/errors.hpp"

namespace coffret::test {
namespace {

using format::FrameType;

TEST_P(EitherAccess, ChunkThatIsNotAsStatedCostsOnlyItsFile) {
  const std::function<void(format::Extent&)> lies[] = {
      [](format::Extent& extent) { extent.size_bytes += 1; },
      [](format::Extent& extent) { extent.chunk->offset_bytes = 1 << 20; },
      [](format::Extent& extent) { extent.chunk->block = 0xFFFF'FFFF; },
      [](format::Extent& extent) { extent.chunk->digest->high ^= 1; },
  };

  for (const auto& lie : lies) {
    HandMadeArchive made;
    format::Extent extent = made.add({"a"}, "kept").chunk("lost");
    lie(extent);
    const Outcome outcome = extract_archive(made.add_piece({.entry = {"b"}, .extents = {extent}}).finish(), GetParam());

    EXPECT_TRUE(outcome.reports(ErrorCode::damaged));
    EXPECT_EQ(outcome.named(), PathNames{"b"});
    EXPECT_EQ(outcome.files, (Files{{"a", "kept"}}));
  }
}

TEST_P(EitherAccess, BlockThatIsNotAsStatedIsNotUsed) {
  const HandMadeArchive::FrameEdit lies[] = {
      [](format::FrameHeader& header, Bytes&) { header.decoded_bytes += 1; },
      [](format::FrameHeader& header, Bytes&) { header.number += 1; },
      [](format::FrameHeader& header, Bytes&) { header.offset += 1; },
      [](format::FrameHeader&, Bytes& payload) { payload.back() ^= 1; },
      [](format::FrameHeader&, Bytes& payload) { payload.clear(); },
  };

  for (const auto& lie : lies) {
    const Bytes archive = HandMadeArchive{}.edit_frames(FrameType::block, lie).add({"a"}, "text").finish();
    const Outcome outcome = extract_archive(archive, GetParam());

    EXPECT_TRUE(outcome.reports(ErrorCode::damaged));
    EXPECT_EQ(outcome.named(), PathNames{"a"});
    EXPECT_EQ(outcome.files, Files{});
  }
}

TEST(Contradiction, PipeNamesAFileWhoseChunkLiesBeyondTheStatedReach) {
  HandMadeArchive made;
  const format::Extent extent = made.chunk("once");
  made.add_piece({.entry = {"a"}, .extents = {extent}}).end_stretch().add_piece({.entry = {"b"}, .extents = {extent}});
  const Outcome outcome = extract_archive(made.finish(), Access::stream);

  EXPECT_EQ(outcome.named(), PathNames{"b"});
  EXPECT_EQ(outcome.files, (Files{{"a", "once"}}));
}

TEST_P(EitherAccess, PiecesThatDoNotJoinMakeNoFile) {
  const format::Piece sequels[] = {{.entry = {"a"}, .start_bytes = 4},
                                   {.entry = {"a"}, .start_bytes = 6},
                                   {.entry = {"b"}, .start_bytes = 5},
                                   {.entry = directory_entry("d")}};

  for (const format::Piece& sequel : sequels) {
    HandMadeArchive made;
    made.add_piece({.entry = {"a"}, .is_unfinished = true, .extents = {made.chunk("start")}}).end_stretch();
    const Bytes archive = made.add_piece(sequel).add({"z"}, "kept").finish();
    const Outcome outcome = extract_archive(archive, GetParam());

    EXPECT_TRUE(outcome.named().contains("a"));
    EXPECT_EQ(outcome.files, (Files{{"z", "kept"}}));
    EXPECT_TRUE(fails_with(ErrorCode::damaged, "", [&] { Reader{archive}.read("a"); }));
  }
}

TEST_P(EitherAccess, HardLinkNeedsAnEarlierEntryThatIsNoDirectory) {
  HandMadeArchive made;
  made.add(directory_entry("d"))
      .add(hard_link_entry("to-directory", "d"))
      .add(hard_link_entry("to-itself", "to-itself"));
  made.add(hard_link_entry("to-nothing", "absent")).add(hard_link_entry("to-later", "later"));
  made.add(hard_link_entry("ping", "pong")).add(hard_link_entry("pong", "ping"));
  const Bytes archive = made.add({.path = "later", .has_hard_links = true}, "text").finish();
  const PathNames links{"to-directory", "to-itself", "to-nothing", "to-later", "ping", "pong"};

  const Outcome extracted = extract_archive(archive, GetParam());
  EXPECT_EQ(extracted.named(), links);
  EXPECT_EQ(extracted.files, (Files{{"later", "text"}}));
  EXPECT_EQ(test_archive(archive, GetParam()).named(), links);
}

TEST_P(EitherAccess, IndexThatTellsAnotherStoryThanTheFramesFailsATest) {
  const std::function<void(format::Index&)> lies[] = {
      [](format::Index& index) { index.segments.pop_back(); },
      [](format::Index& index) { index.segments.clear(); },
      [](format::Index& index) { index.segments.push_back(index.segments[0]); },
      [](format::Index& index) { std::swap(index.segments[0], index.segments[1]); },
      [](format::Index& index) { index.segments[0].offset += 1; },
      [](format::Index& index) { index.segments[0].offset = ~std::uint64_t{0}; },
      [](format::Index& index) { index.segments[0].copy_offset = 0; },
      [](format::Index& index) { index.segments[1].copy_offset = index.segments[0].copy_offset; },
      [](format::Index& index) { index.segments[1].outline.highest_path = "z"; },
      [](format::Index& index) { index.segments[1].outline.piece_count = 0; },
      [](format::Index& index) { index.block_maps.clear(); },
      [](format::Index& index) {
        index.block_maps.push_back({7, 40});
      },
      [](format::Index& index) { index.dictionary_offsets.push_back(40); },
  };

  for (const auto& lie : lies) {
    HandMadeArchive made;
    made.add({"a"}, "one").end_stretch(HandMadeArchive::Catalog::twice).add({"b"}, "two");
    EXPECT_TRUE(test_archive(made.finish(lie), GetParam()).reports(ErrorCode::damaged)) << &lie - lies;
  }
}

TEST_P(EitherAccess, UnknownFrameIsSkippedUnlessItIsCritical) {
  const auto test_with_flags = [](std::uint16_t flags) {
    HandMadeArchive made;
    made.add_frame({.type = FrameType{999}, .flags = flags}, {1, 2, 3});
    return test_archive(made.add({"a"}, "text").finish(), GetParam());
  };

  EXPECT_TRUE(test_with_flags(0).is_clean());
  EXPECT_TRUE(test_with_flags(format::FrameHeader::critical).reports(ErrorCode::unsupported, "needs a newer Coffret"));
}

}  // namespace
}  // namespace coffret::test

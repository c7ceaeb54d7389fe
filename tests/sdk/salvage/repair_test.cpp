// Recovery records: their exact bound, and repair within and beyond it.
#include <coffret/repair.hpp>

#include "format/encryption.hpp"
#include "format/recovery_group.hpp"
#include "sdk/support/specimen.hpp"
#include "support/scratch_directory.hpp"

#include <random>

namespace coffret::test {
namespace {

format::RecoveryGroup last_group_of(ByteView archive) {
  const format::FrameHeader frame = frames_of(archive).end()[-2];
  format::ByteReader in{archive.subspan(frame.offset + format::FrameHeader::size_bytes)};
  return format::RecoveryGroup::read(in);
}

RepairOutlook outlook_of(ByteView damaged) {
  const MemorySource source{damaged};
  return Repair{source}.outlook();
}

testing::AssertionResult is_restored(ByteView damaged, const Bytes& original) {
  const MemorySource source{damaged};
  const Repair repair{source};
  if (repair.outlook() != RepairOutlook::repairable) {
    return testing::AssertionFailure() << "the outlook is " << static_cast<int>(repair.outlook());
  }

  MemorySink sink;
  repair.write(sink);
  return sink.bytes() == original ? testing::AssertionSuccess() : testing::AssertionFailure() << "the bytes differ";
}

TEST(RecoveryGroup, TakesTheLongestLanesThatGiveItsShare) {
  const auto shape = [](std::uint64_t bytes, std::uint32_t permyriad) {
    const auto group = format::RecoveryGroup::plan({{0, bytes}}, bytes, 0, permyriad);
    return std::vector{group.shard_bytes, group.lanes, group.data_rows, group.parity_rows};
  };

  EXPECT_EQ(shape(40'000'000, 500), (std::vector{4096U, 41U, 239U, 12U}));
  EXPECT_EQ(shape(4096 * 400, 100), (std::vector{4096U, 2U, 200U, 2U}));
  EXPECT_EQ(shape(4096 * 127, 10000), (std::vector{4096U, 1U, 127U, 127U}));
  EXPECT_EQ(shape(300, 500), (std::vector{300U, 1U, 1U, 2U}));
}

TEST(Repair, MendsEveryByteAndEveryShortCutOfASmallArchive) {
  const Bytes archive = archive_of({{"a", "content"}}, {.recovery_percent = 5});
  const std::size_t first_parity_end = frame_of(archive, format::FrameType::recovery, 1).offset;

  EXPECT_EQ(outlook_of(archive), RepairOutlook::intact);
  for (std::size_t position = 0; position < archive.size(); position += position < first_parity_end ? 3 : 101) {
    ASSERT_TRUE(is_restored(flipped(archive, position), archive)) << position;
    ASSERT_TRUE(position < first_parity_end || is_restored(ByteView{archive}.first(position), archive)) << position;
  }
}

TEST(Repair, ASmallArchiveSurvivesTheLossOfAnyTwoSectors) {
  constexpr std::size_t sector_bytes = 4096;

  for (const std::size_t content_bytes : {1, 1500, 3500, 20'000}) {
    const Bytes archive = archive_of({{"a", noise(content_bytes)}}, {.recovery_percent = 5});
    const auto without_sector = [](const Bytes& bytes, std::size_t start) {
      return zeroed(bytes, start, std::min(start + sector_bytes, bytes.size()));
    };

    for (std::size_t first = 0; first < archive.size(); first += sector_bytes) {
      for (std::size_t second = first; second < archive.size(); second += sector_bytes) {
        ASSERT_TRUE(is_restored(without_sector(without_sector(archive, first), second), archive))
            << content_bytes << " bytes, sectors at " << first << " and " << second;
      }
    }
  }
}

TEST(Repair, ALaneCanLoseAsManyShardsAsItHasParityAndNotOneMore) {
  const Bytes archive = archive_of({{"a", noise(1'900'000)}}, {.codec = "stored", .recovery_percent = 5});
  const format::RecoveryGroup group = last_group_of(archive);
  ASSERT_EQ(group.lanes, 2U);
  ASSERT_EQ(group.parity_rows, 12U);

  // Each lane loses its first three parity shards, and nine of data.
  Bytes damaged = zeroed(archive, group.frames_offset, frame_of(archive, format::FrameType::recovery, 6).offset);
  damaged = zeroed(damaged, 20 * 4096, 38 * 4096);

  EXPECT_TRUE(is_restored(damaged, archive));
  EXPECT_EQ(outlook_of(flipped(damaged, 1'000'000)), RepairOutlook::beyond_reach);
}

TEST(Repair, CoversAnArchiveOfSeveralGroups) {
  std::string content(70 << 20, '\0');
  std::mt19937_64 random{1};
  for (std::size_t position = 0; position < content.size(); position += 1000) {
    content[position] = static_cast<char>(random());
  }
  const Bytes archive = archive_of({{"a", content}}, {.codec = "stored", .deduplicate = false, .recovery_percent = 5});
  const format::FrameHeader first_parity = frame_of(archive, format::FrameType::recovery, 0);
  ASSERT_EQ(last_group_of(archive).earlier_ranges.size(), 2U);
  EXPECT_LT(archive.size(), content.size() * 106 / 100);

  Bytes damaged = archive;
  std::fill_n(damaged.begin() + (10 << 20), 1 << 19, 1);
  std::fill_n(damaged.begin() + first_parity.offset - 200'000, 400'000, 1);
  EXPECT_TRUE(is_restored(damaged, archive));
}

TEST(Repair, IsNotMisledByAnArchiveInsideTheArchive) {
  const Bytes inner = archive_of({{"a", noise(20'000)}}, {.recovery_percent = 20});
  const Bytes archive = archive_of({{"inner.cft", string_of(inner)}}, {.codec = "stored", .recovery_percent = 20});
  const format::FrameHeader block = frame_of(archive, format::FrameType::block, 0);

  EXPECT_TRUE(is_restored(flipped(archive, block.offset + 45), archive));
  EXPECT_TRUE(is_restored(zeroed(archive, 0, block.offset + 45), archive));
  EXPECT_TRUE(is_restored(spliced(archive, 0, block.offset + 45), archive));
}

TEST(Repair, MendsEveryVersionAndAGapWithoutThePassphrase) {
  const ScratchDirectory scratch;
  const WriterOptions options{.passphrase = "p", .key_cost = {1, 8}};
  const auto add_to = [&](ByteView archive, std::uint64_t seed) {
    Writer writer = Writer::append(scratch.write("a.cft", archive), options);
    writer.add_bytes(std::to_string(seed), noise(9000, seed));
    writer.close();
    return scratch.read("a.cft");
  };

  WriterOptions first = options;
  first.recovery_percent = 10;
  const Bytes unfinished = add_to(archive_of({{"1", noise(9000)}}, first), 2);

  // The unfinished version has all its parity, which would put its commit where the next version starts.
  const Bytes archive = add_to(ByteView{unfinished}.first(frames_of(unfinished).back().offset), 3);
  EXPECT_EQ(outlook_of(archive), RepairOutlook::intact);
  for (std::size_t position = 0; position < archive.size(); position += 1500) {
    ASSERT_TRUE(is_restored(flipped(archive, position), archive)) << position;
  }
}

TEST(Repair, BeyondItsReachWritesAnIntactArchiveOfWhatIsLeft) {
  const Files files = numbered_files(20, 20'000);
  const Bytes archive =
      archive_of(files, {.solid = false, .recovery_percent = 5, .passphrase = "p", .key_cost = {4, 8}});
  const Bytes damaged = zeroed(archive, frame_of(archive, format::FrameType::block, 3).offset,
                               frame_of(archive, format::FrameType::block, 6).offset);

  Outcome outcome;
  MemorySink sink;
  const MemorySource source{damaged};
  const Repair repair{source, {.ask_passphrase = [] { return "p"; }, .observer = outcome.observer()}};
  repair.write(sink);
  EXPECT_EQ(repair.outlook(), RepairOutlook::beyond_reach);
  EXPECT_EQ(outcome.named(), (PathNames{"f00003", "f00004", "f00005"}));

  const Outcome left = extract_archive(sink.bytes(), Access::file, {}, {.passphrase = "p"});
  EXPECT_TRUE(left.is_clean());
  EXPECT_EQ(left.files.size(), 17U);
  EXPECT_TRUE(std::ranges::includes(files, left.files));

  const format::FrameHeader key_frame = frame_of(sink.bytes(), format::FrameType::key, 0);
  format::ByteReader in{
      ByteView{sink.bytes()}.subspan(key_frame.offset + format::FrameHeader::size_bytes, key_frame.stored_bytes)};
  const format::KeyRecord key = format::KeyRecord::read(in);
  EXPECT_EQ(key.passes, 4U);
  EXPECT_EQ(key.memory_kibibytes, 65536U);
}

TEST(Repair, SaysWhenThereAreNoRecords) {
  EXPECT_EQ(outlook_of(archive_of({{"a", "content"}})), RepairOutlook::intact);
  EXPECT_EQ(outlook_of(flipped(archive_of({{"a", "content"}}), 100)), RepairOutlook::no_records);
}

}  // namespace
}  // namespace coffret::test

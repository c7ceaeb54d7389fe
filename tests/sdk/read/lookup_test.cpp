// Random access: finding an entry, and reading a range of it.
#include "sdk/support/outcome.hpp"
#include "sdk/support/sources.hpp"
#include "support/errors.hpp"

#include <atomic>
#include <future>
#include <random>

namespace coffret::test {
namespace {

std::string range_of(const Reader& reader, const Entry& entry, std::uint64_t offset, std::size_t size) {
  Bytes buffer(size, 0xEE);
  buffer.resize(reader.read(entry, offset, buffer));
  return string_of(buffer);
}

/// So many extents that the file takes three catalog segments.
SparseContent riddled_content() {
  const std::string data = noise(3 * 60'000);
  std::deque<SparseContent::Stretch> stretches;
  for (std::size_t start = 0; start < data.size(); start += 3) {
    stretches.push_back({data.substr(start, 3), 1 + start % 7});
  }
  return SparseContent{stretches};
}

TEST(Lookup, ReadsLittleOfALargeArchive) {
  const Files files = numbered_files(20'000, 10);
  const Bytes archive = archive_of(files, {.block_bytes = 1024});
  std::atomic<std::size_t> read_bytes = 0;
  const WatchedFile source{archive, [&](auto /*offset*/, auto size) { read_bytes += size; }};

  const Reader reader{source};
  EXPECT_LT(read_bytes.exchange(0), 1000U);
  EXPECT_FALSE(reader.find("g"));
  EXPECT_EQ(read_bytes.exchange(0), 0U);

  // One segment in ten, then a block and its map.
  EXPECT_EQ(string_of(reader.read("f12345")), files.at("f12345"));
  EXPECT_LT(read_bytes.exchange(0), archive.size() / 10);
  EXPECT_EQ(paths_in(reader, {"f00007"}), Paths{"f00007"});
  EXPECT_LT(read_bytes.exchange(0), archive.size() / 10);
}

TEST(Lookup, DecodesTheNextBlockAheadOfReadersInOrder) {
  const Files files = numbered_files(12, 40'000);
  const Bytes archive = archive_of(files, {.codec = "stored", .solid = false});
  const std::uint64_t third_block = frame_of(archive, format::FrameType::block, 2).offset;

  std::atomic_flag is_fetched;
  std::promise<void> fetched;
  const WatchedFile source{archive, [&](auto offset, auto /*size*/) {
                             if (offset == third_block && !is_fetched.test_and_set()) {
                               fetched.set_value();
                             }
                           }};
  const Reader reader{source, {.cache_bytes = 200'000, .read_ahead = true}};

  reader.read("f00000");
  reader.read("f00001");
  ASSERT_EQ(fetched.get_future().wait_for(std::chrono::minutes{1}), std::future_status::ready);

  const auto read_all = [&] {
    return std::ranges::all_of(files, [&](auto& file) { return string_of(reader.read(file.first)) == file.second; });
  };
  std::future<bool> other_thread = std::async(std::launch::async, read_all);
  EXPECT_TRUE(read_all());
  EXPECT_TRUE(other_thread.get());
}

TEST_P(EitherAccess, BlocksBeyondTheFirstMapAreFound) {
  const Files files = numbered_files(4200, 3);
  const Bytes archive = archive_of(files, {.codec = "stored", .solid = false});
  const Outcome outcome = extract_archive(archive, GetParam(), {.paths = {"f04095", "f04096"}});

  EXPECT_TRUE(outcome.is_clean());
  EXPECT_EQ(outcome.files, (Files{*files.find("f04095"), *files.find("f04096")}));
}

TEST(Lookup, SaysWhyAPathCannotBeRead) {
  const Bytes archive = archive_by([](Writer& writer) {
    writer.add({.path = "d", .type = EntryType::directory});
    writer.add_bytes("d/a", "text");
  });
  const Reader reader{archive};

  EXPECT_EQ(reader.find("./d//a").value().size, 4U);
  EXPECT_TRUE(fails_with(ErrorCode::not_found, "d/b: not in the archive", [&] { reader.read("d/b"); }));
  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "d: it is not a file", [&] { reader.read("d"); }));
  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "does not come from this archive",
                         [&] { range_of(reader, {.path = "d/a"}, 0, 1); }));
}

TEST(ByteRange, IsShortOnlyAtTheEndOfTheFile) {
  const Bytes archive = archive_of({{"a", "0123456789"}, {"b", "next"}});
  const Reader reader{archive};
  const Entry entry = reader.find("a").value();

  EXPECT_EQ(range_of(reader, entry, 2, 3), "234");
  EXPECT_EQ(range_of(reader, entry, 8, 5), "89");
  EXPECT_EQ(range_of(reader, entry, 10, 5), "");
  EXPECT_EQ(range_of(reader, entry, UINT64_MAX, 5), "");
}

TEST(ByteRange, ReachesPastATerabyteHole) {
  constexpr std::uint64_t hole_bytes = std::uint64_t{1} << 40;
  SparseContent content{{{"head", hole_bytes}, {"tail"}}};
  const Bytes archive = archive_by([&](Writer& writer) { writer.add_stream("sparse", content); });
  const Reader reader{archive};
  const Entry entry = reader.find("sparse").value();

  EXPECT_EQ(entry.size, hole_bytes + 8);
  EXPECT_EQ(range_of(reader, entry, hole_bytes + 2, 10), std::string(2, '\0') + "tail");
}

class RiddledFile : public testing::Test {
 protected:
  static Bytes write_archive() {
    const auto add_all = [](Writer& writer) {
      SparseContent source = riddled_content();
      writer.add_bytes("before", "b");
      writer.add_stream("riddled", source);
      writer.add_bytes("subsequent", "s");
    };
    return archive_by(add_all, {.codec = "stored", .level = 1, .block_bytes = 2048});
  }

  const std::string content = riddled_content().filled_in();
  const Bytes archive = write_archive();
};

TEST_F(RiddledFile, IsOneEntryAndGivesAnyRangeToSeveralThreads) {
  const Reader reader{archive, {.cache_bytes = 10'000}};
  const Entry entry = reader.find("riddled").value();
  ASSERT_EQ(reader.info().catalog_segments, 3U);
  EXPECT_EQ(paths_in(reader), (Paths{"before", "riddled", "subsequent"}));

  const auto read_ranges = [&](unsigned seed) {
    std::mt19937 random{seed};
    for (int count = 0; count < 15; ++count) {
      const std::size_t offset = random() % content.size();
      const std::size_t size = random() % 9000;
      EXPECT_TRUE(range_of(reader, entry, offset, size) == content.substr(offset, size)) << offset << '+' << size;
    }
  };

  std::vector<std::future<void>> threads;
  for (unsigned seed = 0; seed < 4; ++seed) {
    threads.push_back(std::async(std::launch::async, read_ranges, seed));
  }
  EXPECT_TRUE(string_of(reader.read("riddled")) == content);
  for (std::future<void>& thread : threads) {
    thread.get();
  }
}

TEST_F(RiddledFile, ComesWholeFromAStream) {
  WatchedSink sink;
  const auto concatenate = [&sink](const Reader& reader) { return reader.extract(sink); };

  EXPECT_TRUE(read_archive(archive, Access::stream, concatenate).is_clean());
  EXPECT_TRUE(sink.received == "b" + content + "s");
}

}  // namespace
}  // namespace coffret::test

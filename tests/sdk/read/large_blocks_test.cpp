// Archives whose files alternate between blocks, which may be large: how often each is decoded, and the memory bound.
#include <coffret/plugin.hpp>

#include "format/large_blocks.hpp"
#include "format/recipe.hpp"
#include "sdk/support/hand_made_archive.hpp"
#include "sdk/support/hex.hpp"
#include "sdk/support/outcome.hpp"
#include "sdk/support/sources.hpp"
#include "support/errors.hpp"

#include <fmt/core.h>

#include <atomic>
#include <cstring>
#include <future>
#include <thread>

namespace coffret::test {
namespace {

using format::FrameType;
using format::kibibyte;
using format::mebibyte;

/// Stores the start of data that repeats it, claims three bytes of memory for each, and is watched as it decodes.
class PeriodCodec {
 public:
  static constexpr plugin::Identity identity{.id = 0x51d7c3a9e04b6f28, .name = "period", .summary = "Repeats a start"};
  static constexpr std::size_t period_bytes = 1021;

  static inline std::function<void()> on_decode;

  explicit PeriodCodec(const plugin::Settings& /*settings*/) {}

  static std::size_t bound(std::size_t /*input_bytes*/) { return period_bytes; }

  static std::uint64_t working_bytes(const plugin::Settings& /*settings*/, plugin::Direction /*direction*/,
                                     std::uint64_t block_bytes) noexcept {
    return 3 * block_bytes;
  }

  static std::size_t encode(plugin::Input input, plugin::Output output) {
    std::memcpy(output.data(), input.data(), period_bytes);
    return period_bytes;
  }

  static void decode(plugin::Input input, plugin::Output output) {
    on_decode();
    for (std::size_t at = 0; at < output.size(); at += period_bytes) {
      std::memcpy(output.data() + at, input.data(), std::min(period_bytes, output.size() - at));
    }
  }
};

/// Each batch has three blocks, which follow the first of its four segments. Every file has a chunk in each block, and
/// the files lie in the blocks in reverse order.
class MixedArchive {
 public:
  static constexpr std::size_t blocks_per_batch = 3;
  static constexpr std::size_t files_per_batch = 16;

  MixedArchive(std::size_t batch_count, std::size_t block_bytes) {
    HandMadeArchive made{{.features = {.needed_to_read = format::Features::shared_chunks}, .reach_bytes = mebibyte}};
    made.edit_frames(FrameType::block, recode);
    for (std::size_t batch = 0; batch < batch_count; ++batch) {
      add_batch(made, batch, block_bytes);
    }
    bytes = made.finish();
  }

  Files files;
  Bytes bytes;

 private:
  static void recode(format::FrameHeader& /*header*/, Bytes& payload) {
    format::ByteReader in{payload};
    format::Recipe recipe = format::Recipe::read(in);
    recipe.steps = {{PeriodCodec::identity.id, 1}};

    format::ByteWriter out;
    recipe.write(out);
    out.raw(in.rest().first(PeriodCodec::period_bytes));
    payload = out.take();
  }

  void add_batch(HandMadeArchive& made, std::size_t batch, std::size_t block_bytes) {
    std::map<format::BlockNumber, std::string> blocks;
    for (std::size_t kind = 0; kind < blocks_per_batch; ++kind) {
      std::string block = noise(PeriodCodec::period_bytes, 10 * batch + kind);
      while (block.size() < block_bytes) {
        block += block;
      }
      block.resize(block_bytes);
      blocks.emplace(made.chunk(block).chunk->block, block);
    }

    // A file takes only the start of its share, to keep the tests quick.
    for (std::size_t row = 0; row < files_per_batch; ++row) {
      const auto offset = static_cast<std::uint32_t>(block_bytes / files_per_batch * (files_per_batch - 1 - row));
      const std::size_t size_bytes = block_bytes / files_per_batch / 4;

      format::Piece piece{.entry = {.path = fmt::format("{}-{:02}", batch, row)}};
      for (const auto& [number, block] : blocks) {
        const std::string_view chunk = std::string_view{block}.substr(offset, size_bytes);
        piece.extents.push_back({size_bytes, format::ChunkRef{number, offset, format::digest(view_as_bytes(chunk))}});
        files[piece.entry.path] += chunk;
      }

      made.add_piece(std::move(piece));
      if (row % 4 == 3) {
        made.end_stretch();
      }
    }
  }
};

const MixedArchive& with_small_blocks() {
  static const MixedArchive archive{2, 256 * kibibyte};
  return archive;
}

const MixedArchive& with_large_blocks() {
  static const MixedArchive archive{2, 7 * mebibyte};
  return archive;
}

class MixedBlocks : public testing::Test {
 protected:
  MixedBlocks() {
    PeriodCodec::on_decode = [this] { decodings += 1; };
  }

  static ReaderOptions reading(unsigned threads, std::uint64_t memory_bytes = 0) {
    static const CodecRegistry codecs{{.plugin_directories = {COFFRET_BUILT_PLUGINS},
                                       .search_standard_directories = false,
                                       .static_plugins = {plugin::describe<PeriodCodec>}}};
    return {.threads = threads, .codecs = codecs, .memory_bytes = memory_bytes};
  }

  void expect_extraction_decodes_once(const MixedArchive& archive, const ReaderOptions& options) {
    for (const Access access : {Access::file, Access::stream}) {
      const Outcome outcome = extract_archive(archive.bytes, access, {}, options);
      EXPECT_TRUE(outcome.is_clean());
      EXPECT_TRUE(outcome.files == archive.files);
      EXPECT_EQ(decodings.exchange(0), 6) << (access == Access::file ? "file" : "stream");
    }
  }

  std::atomic<int> decodings{0};
};

TEST_F(MixedBlocks, AreDecodedOnceToExtract) {
  expect_extraction_decodes_once(with_small_blocks(), reading(1));
  expect_extraction_decodes_once(with_small_blocks(), reading(3));
  expect_extraction_decodes_once(with_large_blocks(), reading(3));
}

TEST_F(MixedBlocks, AreDecodedOnceToExtractInOrder) {
  WatchedSink sink;
  Reader{with_large_blocks().bytes, reading(2)}.extract(sink);

  std::string expected;
  for (const auto& [path, content] : with_large_blocks().files) {
    expected += content;
  }
  EXPECT_TRUE(sink.received == expected);
  EXPECT_EQ(decodings, 6);
}

TEST_F(MixedBlocks, AreDecodedOnceToReadEachFileThoughTheCacheIsSmall) {
  ReaderOptions options = reading(1);
  options.cache_bytes = mebibyte;
  const Reader reader{with_large_blocks().bytes, options};

  for (const auto& [path, content] : with_large_blocks().files) {
    EXPECT_TRUE(string_of(reader.read(path)) == content) << path;
  }
  EXPECT_EQ(decodings, 6);
}

TEST_F(MixedBlocks, OfALargeSizeAreDecodedSideBySide) {
  std::promise<void> second;
  const std::shared_future<void> has_second = second.get_future();
  PeriodCodec::on_decode = [&] {
    if (++decodings == 2) {
      second.set_value();
    }
    EXPECT_EQ(has_second.wait_for(std::chrono::minutes{1}), std::future_status::ready);
  };

  EXPECT_TRUE(test_archive(with_large_blocks().bytes, Access::file, reading(2)).is_clean());
}

TEST_F(MixedBlocks, ShowProgressWhileOneIsDecoded) {
  for (const unsigned threads : {1, 2}) {
    std::promise<void> moved;
    const std::shared_future<void> has_moved = moved.get_future();
    PeriodCodec::on_decode = [&] { EXPECT_EQ(has_moved.wait_for(std::chrono::minutes{1}), std::future_status::ready); };

    std::vector<std::uint64_t> shown{0};
    ReaderOptions options = reading(threads);
    options.observer.on_progress = [&](const Progress& progress) {
      if (shown.back() == 0 && progress.content_bytes > 0) {
        moved.set_value();
      }
      shown.push_back(progress.content_bytes);
    };

    const ReadSummary summary = Reader{with_large_blocks().bytes, options}.test();
    EXPECT_TRUE(std::ranges::is_sorted(shown));
    EXPECT_EQ(shown.back(), summary.content_bytes);
  }
}

using BoundOnMemory = MixedBlocks;

/// The payload, with a recipe of 20 bytes; the block; and what the codec claims.
constexpr std::uint64_t small_block_need_bytes = 1021 + 20 + 4 * 256 * kibibyte;

TEST_F(BoundOnMemory, ThatIsTooLowRefusesBeforeAnythingIsDecodedOrWritten) {
  const ReaderOptions options = reading(2, small_block_need_bytes - 1);

  for (const Access access : {Access::file, Access::stream}) {
    const Outcome outcome = extract_archive(with_small_blocks().bytes, access, {}, options);
    ASSERT_TRUE(outcome.reports(ErrorCode::limit_exceeded, "block 0 needs 2 MiB of memory, and the bound is 1 MiB"));
    EXPECT_EQ(outcome.error->remedy(), (Remedy{Remedy::raise_memory_limit, small_block_need_bytes}));
    EXPECT_TRUE(outcome.problems.empty());
    EXPECT_TRUE(outcome.files.empty());
  }

  const Reader reader{with_small_blocks().bytes, options};
  EXPECT_TRUE(fails_with(ErrorCode::limit_exceeded, "needs 2 MiB", [&] { reader.read("0-00"); }));
  EXPECT_EQ(decodings, 0);
}

TEST_F(BoundOnMemory, OfAnySizeAllowsListing) {
  MemorySource memory{with_small_blocks().bytes};
  Source& stream = memory;

  EXPECT_EQ(paths_in(Reader{with_small_blocks().bytes, reading(1, 1)}).size(), 32U);
  EXPECT_EQ(paths_in(Reader{stream, reading(1, 1)}).size(), 32U);
}

TEST_F(BoundOnMemory, LeavesOutOnlyTheFilesOfAStreamThatNeedMore) {
  const Bytes archive = HandMadeArchive{}.add({"a"}, "first").add({"b"}, noise(5000)).add({"c"}, "last").finish();
  const Outcome outcome = extract_archive(archive, Access::stream, {}, reading(1, 4096));

  EXPECT_TRUE(outcome.reports(ErrorCode::limit_exceeded, "1 file is left out: block 1 needs at least 5 KiB"));
  EXPECT_EQ(outcome.files, (Files{{"a", "first"}, {"c", "last"}}));
}

TEST_F(BoundOnMemory, WithRoomForOneBlockHasOneDecodedAtATime) {
  std::atomic<int> at_work{0};
  PeriodCodec::on_decode = [&] {
    EXPECT_EQ(++at_work, 1);
    std::this_thread::sleep_for(std::chrono::milliseconds{2});
    at_work -= 1;
    decodings += 1;
  };

  const ReaderOptions options = reading(4, small_block_need_bytes);
  const Outcome from_file = extract_archive(with_small_blocks().bytes, Access::file, {}, options);
  EXPECT_TRUE(from_file.is_clean() && from_file.files == with_small_blocks().files);
  EXPECT_EQ(decodings, 6);

  const Outcome from_stream = extract_archive(with_small_blocks().bytes, Access::stream, {}, options);
  EXPECT_TRUE(from_stream.is_clean() && from_stream.files == with_small_blocks().files);

  const Reader reader{with_small_blocks().bytes, options};
  auto other = std::async(std::launch::async, [&] { return reader.read("1-00"); });
  EXPECT_EQ(string_of(reader.read("0-00")), with_small_blocks().files.at("0-00"));
  EXPECT_EQ(string_of(other.get()), with_small_blocks().files.at("1-00"));
}

TEST(LargeBlocks, AreThosePastALimitOfTheFirstRelease) {
  const auto with_step = [](std::uint64_t bytes) { return written(format::Recipe{{{1, 1, 0, bytes}, {1, 1}}}); };

  EXPECT_FALSE(format::is_large_block(64 * mebibyte, with_step(64 * mebibyte + 64 * kibibyte)));
  EXPECT_TRUE(format::is_large_block(64 * mebibyte + 1, with_step(1)));
  EXPECT_TRUE(format::is_large_block(1, with_step(64 * mebibyte + 64 * kibibyte + 1)));
  EXPECT_FALSE(format::is_large_stretch(128 * mebibyte));
  EXPECT_TRUE(format::is_large_stretch(128 * mebibyte + 1));
}

}  // namespace
}  // namespace coffret::test

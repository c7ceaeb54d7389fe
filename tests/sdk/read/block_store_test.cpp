// The block store: how often it fetches a block, what it fetches early, and what it holds.
#include "blocks/read_sequence.hpp"
#include "sdk/support/archives.hpp"
#include "support/errors.hpp"

#include <gtest/gtest.h>

#include <condition_variable>
#include <thread>

namespace coffret::test {
namespace {

using blocks::BlockStore;
using blocks::StoreOptions;

/// Blocks of noise, whose fetches are counted.
class CountedBlocks {
 public:
  static constexpr std::uint32_t block_bytes = 100'000;

  explicit CountedBlocks(std::size_t count)
      : files_{numbered_files(count, block_bytes)},
        archive_{archive_of(files_, {.codec = "stored", .solid = false})},
        fetches_(count) {}

  blocks::FindBlock finder() {
    return [this](format::BlockNumber number) {
      return blocks::StoredBlock{[this, number] { return fetch(number); }, &decoders_};
    };
  }

  static format::Extent chunk(format::BlockNumber block, std::uint32_t offset) {
    return {1000, format::ChunkRef{block, offset}};
  }

  testing::AssertionResult gives(const blocks::Lease& lease, const format::Extent& extent) const {
    Bytes room(lease.room_bytes(extent));
    const std::string& block = std::next(files_.begin(), extent.chunk->block)->second;
    return testing::AssertionResult{string_of(lease.bytes(extent, room)) ==
                                    block.substr(extent.chunk->offset_bytes, extent.size_bytes)};
  }

  std::vector<int> fetches() {
    const std::scoped_lock lock{mutex_};
    return fetches_;
  }

  bool is_fetched_soon(format::BlockNumber number) {
    std::unique_lock lock{mutex_};
    return has_fetched_.wait_for(lock, std::chrono::minutes{1}, [&] { return fetches_[number] > 0; });
  }

  std::function<void()> before_fetch = [] {};

 private:
  std::shared_ptr<const format::Frame> fetch(format::BlockNumber number) {
    before_fetch();
    const format::FrameHeader header = frame_of(archive_, format::FrameType::block, number);
    const auto frame = std::make_shared<format::Frame>(format::Frame{header, Buffer{header.stored_bytes}});
    std::copy_n(archive_.data() + header.offset + format::FrameHeader::size_bytes, header.stored_bytes,
                frame->payload.span().data());

    const std::scoped_lock lock{mutex_};
    fetches_[number] += 1;
    has_fetched_.notify_all();
    return frame;
  }

  Files files_;
  Bytes archive_;
  codec::ArchiveCodecs codecs_{built_codecs()};
  codec::DecoderPool decoders_{codecs_};

  std::mutex mutex_;
  std::condition_variable has_fetched_;
  std::vector<int> fetches_;
};

/// A chunk of each block in turn, twenty times over, as a much-changed image has them.
format::Piece leaping_piece(format::BlockNumber block_count) {
  format::Piece piece;
  for (std::uint32_t round = 0; round < 20; ++round) {
    for (format::BlockNumber block = 0; block < block_count; ++block) {
      piece.extents.push_back(CountedBlocks::chunk(block, 4000 * round));
    }
  }
  return piece;
}

TEST(BlockStore, FetchesEachBlockOnceForAPlanWhateverTheBudget) {
  for (const std::uint64_t budget_bytes : {0, 100'000, 10'000'000}) {
    CountedBlocks source{6};
    BlockStore store{source.finder(), {.budget_bytes = budget_bytes, .is_secret = budget_bytes == 0}};
    blocks::ReadSequence sequence{store, BlockStore::Spill::never};

    const format::Piece piece = leaping_piece(6);
    sequence.expect(piece);
    for (const format::Extent& chunk : piece.extents) {
      ASSERT_TRUE(source.gives(sequence.lease(chunk), chunk));
    }
    EXPECT_EQ(source.fetches(), std::vector<int>(6, 1)) << budget_bytes;
  }
}

TEST(BlockStore, WithoutAPlanSpillsWhatKeepsDroppingOutOfTheCacheOnlyIfAllowed) {
  const auto most_fetches = [](std::uint64_t budget_bytes, BlockStore::Spill spill) {
    CountedBlocks source{6};
    BlockStore store{source.finder(), {.budget_bytes = budget_bytes}};
    for (const format::Extent& chunk : leaping_piece(6).extents) {
      EXPECT_TRUE(source.gives(store.lease(chunk, spill), chunk));
    }
    return std::ranges::max(source.fetches());
  };

  EXPECT_EQ(most_fetches(700'000, BlockStore::Spill::never), 1);
  EXPECT_EQ(most_fetches(350'000, BlockStore::Spill::never), 20);
  EXPECT_LE(most_fetches(350'000, BlockStore::Spill::allowed), 4);
}

TEST(BlockStore, FetchesAheadOfAPlanOnceItsSourceProvesSlow) {
  CountedBlocks source{8};
  source.before_fetch = [] { std::this_thread::sleep_for(std::chrono::milliseconds{50}); };
  BlockStore store{source.finder(),
                   {.budget_bytes = 10'000'000, .caches_blocks = false, .ahead = StoreOptions::Ahead::fetch_if_slow}};
  blocks::ReadSequence sequence{store, BlockStore::Spill::never};

  const format::Piece piece = leaping_piece(8);
  sequence.expect(piece);
  for (std::size_t row = 0; row < piece.extents.size(); ++row) {
    ASSERT_TRUE(source.gives(sequence.lease(piece.extents[row]), piece.extents[row]));
    ASSERT_TRUE(row != 2 || source.is_fetched_soon(7));
  }
  EXPECT_EQ(source.fetches(), std::vector<int>(8, 1));
}

TEST(BlockStore, TriesAgainAfterAFailure) {
  CountedBlocks source{1};
  BlockStore store{source.finder(), {.budget_bytes = 1'000'000}};
  const format::Extent chunk = CountedBlocks::chunk(0, 0);

  source.before_fetch = [] { throw Error{ErrorCode::system, "no connection"}; };
  EXPECT_TRUE(fails_with(ErrorCode::system, "no connection", [&] { store.verify(0); }));
  source.before_fetch = [] {};
  EXPECT_TRUE(source.gives(store.lease(chunk, BlockStore::Spill::never), chunk));
}

}  // namespace
}  // namespace coffret::test

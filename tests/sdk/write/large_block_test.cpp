// What a writer does about the memory and the time that large blocks take.
#include <coffret/plugin.hpp>

#include "sdk/support/outcome.hpp"
#include "support/errors.hpp"

#include <atomic>
#include <mutex>
#include <set>
#include <thread>

namespace coffret::test {
namespace {

constexpr std::uint64_t one_mebibyte = std::uint64_t{1} << 20;

/// Declines every block. It claims 1,000 bytes of memory for each byte, and tells the test when it runs.
class GreedyCodec {
 public:
  static constexpr plugin::Identity identity{.id = 0x2e86'b51a'70cd'4f93, .name = "greedy", .summary = "For tests"};
  static inline std::function<void(std::size_t input_bytes)> on_encode;

  explicit GreedyCodec(const plugin::Settings& /*settings*/) {}

  static std::uint64_t working_bytes(const plugin::Settings& /*settings*/, plugin::Direction /*direction*/,
                                     std::uint64_t block_bytes) noexcept {
    return 1000 * block_bytes;
  }

  static std::size_t bound(std::size_t input_bytes) { return input_bytes; }
  static void decode(plugin::Input /*input*/, plugin::Output /*output*/) { plugin::fail_corrupt("it writes nothing"); }

  static std::size_t encode(plugin::Input input, plugin::Output /*output*/) {
    on_encode(input.size());
    throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED, "declined"};
  }
};

class CostlyBlocks : public testing::Test {
 protected:
  CostlyBlocks() {
    GreedyCodec::on_encode = [this](std::size_t input_bytes) {
      const std::scoped_lock lock{mutex};
      coding_threads.insert(std::this_thread::get_id());
      largest_input_bytes = std::max(largest_input_bytes, input_bytes);
    };
  }

  ~CostlyBlocks() override { GreedyCodec::on_encode = nullptr; }

  /// A full block takes about 1,000 MiB.
  static WriterOptions greedy_within(std::uint64_t memory_bytes) {
    return {.codec = "greedy",
            .threads = 4,
            .block_bytes = one_mebibyte,
            .codecs = CodecRegistry{{.plugin_directories = {COFFRET_BUILT_PLUGINS},
                                     .search_standard_directories = false,
                                     .static_plugins = {plugin::describe<GreedyCodec>}}},
            .memory_bytes = memory_bytes};
  }

  /// One block of 8 MiB, which cannot end before `is_over`.
  static void write_slowly(Observer observer, const std::atomic<bool>& is_over) {
    constexpr std::size_t block_bytes = 8 * one_mebibyte;
    GreedyCodec::on_encode = [&is_over](std::size_t input_bytes) {
      do {
        std::this_thread::sleep_for(std::chrono::milliseconds{1});
      } while (input_bytes == block_bytes && !is_over);
    };

    WriterOptions options = greedy_within(100'000 * one_mebibyte);
    options.threads = 1;
    options.block_bytes = block_bytes;
    options.deduplicate = false;
    options.observer = std::move(observer);
    archive_of({{"a", std::string(block_bytes, 'a')}}, options);
  }

  std::mutex mutex;
  std::set<std::thread::id> coding_threads;
  std::size_t largest_input_bytes = 0;
};

TEST_F(CostlyBlocks, ABoundOnMemoryTakesThreadsAwayAndLeavesTheBytes) {
  const Files files{{"a", noise(3 * one_mebibyte)}};

  const Bytes bounded = archive_of(files, greedy_within(1'500 * one_mebibyte));
  EXPECT_EQ(coding_threads, std::set{std::this_thread::get_id()});

  coding_threads.clear();
  EXPECT_EQ(archive_of(files, greedy_within(5'000 * one_mebibyte)), bounded);
  EXPECT_FALSE(coding_threads.contains(std::this_thread::get_id()));
}

TEST_F(CostlyBlocks, ABlockPastTheBoundIsRefusedUncodedWithAFigureThatIsEnough) {
  const Files files{{"a", noise(one_mebibyte)}};
  Outcome outcome;
  outcome.record([&] { archive_of(files, greedy_within(500 * one_mebibyte)); });

  ASSERT_TRUE(outcome.reports(ErrorCode::limit_exceeded, "the bound is 500 MiB"));
  EXPECT_EQ(largest_input_bytes, 0U);

  const Remedy remedy = outcome.error.value().remedy();
  EXPECT_EQ(remedy.action, Remedy::raise_memory_limit);
  EXPECT_GT(remedy.number, 1'000 * one_mebibyte);
  EXPECT_EQ(extract_archive(archive_of(files, greedy_within(remedy.number)), Access::file).files, files);
}

TEST_F(CostlyBlocks, LittleContentIsWrittenWithinABoundThatAFullBlockWouldPass) {
  const Files files{{"a", noise(10'000)}};

  EXPECT_EQ(extract_archive(archive_of(files, greedy_within(100 * one_mebibyte)), Access::file).files, files);
}

TEST_F(CostlyBlocks, ProgressMovesWhileOneIsCoded) {
  std::vector<std::uint64_t> pending;
  std::atomic<bool> has_moved_twice = false;

  const auto on_progress = [&](const Progress& progress) {
    if (progress.pending_bytes > 0 && (pending.empty() || progress.pending_bytes != pending.back())) {
      pending.push_back(progress.pending_bytes);
      has_moved_twice = pending.size() >= 3;
    }
  };
  write_slowly({.on_progress = on_progress}, has_moved_twice);

  EXPECT_TRUE(std::ranges::is_sorted(pending, std::greater{}));
  EXPECT_LE(pending.front(), 8 * one_mebibyte);
}

}  // namespace
}  // namespace coffret::test

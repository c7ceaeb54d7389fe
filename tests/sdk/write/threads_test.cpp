// A writer walks, reads, seals and protects on other threads. Its caller must not be able to tell.
#include "sdk/support/archives.hpp"
#include "sdk/support/outcome.hpp"
#include "support/scratch_directory.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <thread>

namespace coffret::test {
namespace {

/// Takes note of any call from another thread than the one that made it.
class OneThreadSink final : public Sink {
 public:
  void write(ByteView bytes) override {
    note_call();
    memory.write(bytes);
  }

  bool can_read_back() const override { return true; }

  void read_back(std::uint64_t offset, ByteSpan buffer) const override {
    note_call();
    memory.read_back(offset, buffer);
  }

  void note_call() const { stray_calls += std::this_thread::get_id() == owner ? 0 : 1; }

  const std::thread::id owner = std::this_thread::get_id();
  mutable std::atomic<int> stray_calls{0};
  MemorySink memory;
};

class WritingThreads : public testing::Test {
 protected:
  void make_tree(const Files& files) {
    for (const auto& [path, content] : files) {
      tree_.write(path, content);
    }
  }

  void write_tree(Sink& sink, const WriterOptions& options) const {
    Writer writer{sink, options};
    writer.add_tree(".", {.directory = tree_.path()});
    writer.close();
  }

  Bytes archive_of_tree(const WriterOptions& options) const {
    MemorySink sink;
    write_tree(sink, options);
    return std::move(sink.bytes());
  }

  ScratchDirectory tree_;
};

/// Tiny files, and then so many large ones that a batch of them outgrows its buffer.
Files tiny_then_large_files() {
  Files files;
  for (std::uint64_t number = 0; number < 800; ++number) {
    files[fmt::format("a/{:03}", number)] = noise(number % 50, number);
  }
  for (std::uint64_t number = 0; number < 12; ++number) {
    files[fmt::format("b/{:02}", number)] = noise(400'000, number);
  }
  return files;
}

TEST_F(WritingThreads, ChangeNoByteOfContentOrParity) {
  make_tree(tiny_then_large_files());
  const auto archive_on = [this](unsigned threads) {
    return archive_of_tree({.codec = "stored", .threads = threads, .recovery_percent = 10});
  };

  EXPECT_TRUE(archive_on(1) == archive_on(3));
}

TEST_F(WritingThreads, NeverCallTheSinkOrTheObserver) {
  const Files files = tiny_then_large_files();
  make_tree(files);

  OneThreadSink sink;
  Paths reported;
  const auto on_entry = [&](const std::string& path) {
    sink.note_call();
    reported.push_back(path);
  };
  write_tree(sink, {.codec = "stored",
                    .threads = 3,
                    .block_bytes = 100 << 10,
                    .recovery_percent = 5,
                    .passphrase = "p",
                    .key_cost = {1, 8},
                    .observer = {.on_progress = [&](const Progress&) { sink.note_call(); }, .on_entry = on_entry}});

  EXPECT_EQ(sink.stray_calls, 0);
  EXPECT_EQ(reported, paths_in(Reader{sink.memory.bytes(), {.passphrase = "p"}}));

  const Outcome outcome = extract_archive(sink.memory.bytes(), Access::file, {}, {.passphrase = "p"});
  EXPECT_TRUE(outcome.is_clean());
  EXPECT_TRUE(outcome.files == files);
}

TEST_F(WritingThreads, ShareTheSameRepeatsFromNearAndFar) {
  // A stretch is 16 MiB, so the first files are in the sink by the time that they come again.
  Files files{{"b", noise(18 << 20)}};
  for (std::uint64_t number = 0; number < 100; ++number) {
    const std::string content = prose(20'000, number);
    files[fmt::format("a/{:02}", number)] = content;
    files[fmt::format("a/{:02} again", number)] = content;
    files[fmt::format("c/{:02}", number * 37 % 100)] = content;
  }
  files["d"] = files["b"].substr(0, 2 << 20);
  make_tree(files);

  const Bytes alone = archive_of_tree({.codec = "zstd", .threads = 1, .block_bytes = 256 << 10});
  EXPECT_GT(Reader{alone}.info().shared_bytes, 200U * 20'000 + (2U << 20) - (128U << 10));

  const WriterOptions options{.codec = "zstd", .threads = 3, .block_bytes = 256 << 10};
  OneThreadSink sink;
  write_tree(sink, options);
  EXPECT_EQ(sink.stray_calls, 0);
  EXPECT_TRUE(sink.memory.bytes() == alone);

  const ScratchDirectory output;
  Writer writer{output / "a.cft", options};
  writer.add_tree(".", {.directory = tree_.path()});
  writer.close();
  EXPECT_TRUE(output.read("a.cft") == alone);
}

TEST_F(WritingThreads, StopWhenTheObserverThrows) {
  make_tree(numbered_files(800, 10));

  for (const int last_entry : {1, 100, 800}) {
    int entries = 0;
    const auto on_entry = [&](const std::string&) {
      if (++entries == last_entry) {
        throw std::logic_error{"enough"};
      }
    };

    EXPECT_THROW(archive_of_tree({.threads = 2, .observer = {.on_entry = on_entry}}), std::logic_error);
    EXPECT_EQ(entries, last_entry);
  }
}

}  // namespace
}  // namespace coffret::test

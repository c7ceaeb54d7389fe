// What an Observer hears of a job's progress.
#include <coffret/preview.hpp>
#include <coffret/reader.hpp>
#include <coffret/writer.hpp>

#include "support/sample_data.hpp"
#include "support/scratch_directory.hpp"

#include <gtest/gtest.h>

#include <set>
#include <thread>

namespace coffret::test {
namespace {

class ProgressOfJob : public testing::Test {
 protected:
  static constexpr std::uint64_t large_bytes = 100'000;
  static constexpr std::uint64_t all_bytes = large_bytes + 5;

  ProgressOfJob() {
    scratch.write("in/large", random_bytes(large_bytes));
    scratch.write("in/small", "small");
  }

  Observer observer() {
    const auto on_progress = [this, caller = std::this_thread::get_id()](const Progress& progress) {
      EXPECT_EQ(std::this_thread::get_id(), caller);
      EXPECT_GE(progress.content_bytes, last.content_bytes);
      if (progress.path == "in/large") {
        steps_in_large.insert(progress.content_bytes);
      }
      last = progress;
      last.path = {};
    };
    return {.on_progress = on_progress, .on_entry = [this](const std::string& path) { paths.insert(path); }};
  }

  WriterOptions writing(Observer given) const {
    return {.codec = "stored", .threads = 2, .block_bytes = 10'000, .observer = std::move(given)};
  }

  void store(Writer writer) const {
    writer.add_tree("in", {.directory = scratch.path()});
    writer.close();
  }

  void expect_whole_tree() const {
    EXPECT_EQ(paths, (std::multiset<std::string>{"in", "in/large", "in/small"}));
    EXPECT_EQ(last.entries, 3U);
    EXPECT_EQ(last.content_bytes, all_bytes);
  }

  ScratchDirectory scratch;
  std::filesystem::path archive = scratch / "a.cft";

  Progress last;
  std::set<std::uint64_t> steps_in_large;
  std::multiset<std::string> paths;
};

TEST_F(ProgressOfJob, WritingReportsEachBlockOfALargeFile) {
  store(Writer{archive, writing(observer())});

  expect_whole_tree();
  EXPECT_GE(steps_in_large.size(), 10U);
}

TEST_F(ProgressOfJob, NewVersionCountsFilesThatItNeedNotRead) {
  store(Writer{archive, writing({})});
  store(Writer::append(archive, writing(observer())));

  expect_whole_tree();
  EXPECT_GT(last.archive_bytes, all_bytes);
}

TEST_F(ProgressOfJob, ExtractionKnowsItsTotal) {
  store(Writer{archive, writing({})});
  Reader{archive, {.threads = 2, .observer = observer()}}.extract(scratch / "out");

  expect_whole_tree();
  EXPECT_EQ(last.total_content_bytes, all_bytes);
  EXPECT_GE(steps_in_large.size(), 9U);
}

TEST_F(ProgressOfJob, TotalIsThatOfTheSelection) {
  store(Writer{archive, writing({})});
  Reader{archive, {.observer = observer()}}.extract(scratch / "out", {.exclude = {"large"}});

  EXPECT_EQ(last.total_content_bytes, 5U);
}

TEST_F(ProgressOfJob, StreamHasNoTotal) {
  MemorySink sink;
  store(Writer{sink, writing({})});
  MemorySource source{sink.bytes()};
  Reader{static_cast<Source&>(source), {.observer = observer()}}.test();

  expect_whole_tree();
  EXPECT_EQ(last.total_content_bytes, std::nullopt);
}

TEST_F(ProgressOfJob, QuickPreviewGivesTheTotalOfAWriter) {
  std::filesystem::create_hard_link(scratch / "in/large", scratch / "in/link");

  std::uint64_t total_bytes = 0;
  preview_trees({"in"}, {.directory = scratch.path()}, [&](const Entry& entry) { total_bytes += entry.size; },
                {.status_only = true});
  EXPECT_EQ(total_bytes, all_bytes);
}

}  // namespace
}  // namespace coffret::test

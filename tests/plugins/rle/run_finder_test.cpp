#include "rle/run_finder.hpp"
#include "support/sample_data.hpp"

#include <coffret/codec.hpp>

#include <gtest/gtest.h>
#include <rapidcheck.h>

namespace coffret::test {
namespace {

using OffsetsAndSizes = std::vector<std::pair<std::size_t, std::size_t>>;

OffsetsAndSizes found_runs(const Bytes& block, rle::RunRule rule, CpuLevel level = cpu_level()) {
  OffsetsAndSizes runs;
  rle::for_each_run(rle::kernels_for(static_cast<std::uint32_t>(level)), block, rule,
                    [&runs](rle::Run run) { runs.emplace_back(run.offset_bytes, run.size_bytes); });
  return runs;
}

OffsetsAndSizes runs_element_by_element(const Bytes& block, rle::RunRule rule) {
  OffsetsAndSizes runs;
  std::size_t start = 0;
  for (std::size_t end = rule.width_bytes; end <= block.size(); end += rule.width_bytes) {
    if (end + rule.width_bytes > block.size() || std::memcmp(&block[start], &block[end], rule.width_bytes) != 0) {
      if (end - start >= rule.min_elements * rule.width_bytes) {
        runs.emplace_back(start, end - start);
      }
      start = end;
    }
  }
  return runs;
}

TEST(RunFinder, GivesTheTextbookRuns) {
  // (a,4) (b,1) (c,2) (b,3). An element that stands alone is the gap between two runs.
  EXPECT_EQ(found_runs(bytes_of("aaaabccbbb"), {1, 2}), (OffsetsAndSizes{{0, 4}, {5, 2}, {7, 3}}));
}

TEST(RunFinder, CountsElementsFromTheStartOfTheBlock) {
  EXPECT_EQ(found_runs(bytes_of("xababababa"), {2, 2}), (OffsetsAndSizes{{2, 8}}));
}

TEST(RunFinder, KeepsARunWholeAcrossTheStepsOfTheScan) {
  for (std::size_t size = 2 * rle::scan_step_bytes - 2; size < 2 * rle::scan_step_bytes + 6; ++size) {
    EXPECT_EQ(found_runs(Bytes(size, 0), {1, 4}), (OffsetsAndSizes{{0, size}}));
  }
}

TEST(RunFinder, HasRoomForAnEdgeAtEveryByte) {
  Bytes pairs(3 * rle::scan_step_bytes);
  for (std::size_t offset = 0; offset < pairs.size(); ++offset) {
    pairs[offset] = static_cast<std::uint8_t>((offset + 1) / 2);
  }
  EXPECT_EQ(found_runs(pairs, {1, 2}), runs_element_by_element(pairs, {1, 2}));
}

TEST(RunFinder, AgreesWithAPlainSearch) {
  EXPECT_TRUE(rc::check([](std::uint64_t seed) {
    const rle::RunRule rule{*rc::gen::element<std::size_t>(1, 2, 4, 8), *rc::gen::element<std::size_t>(2, 3, 4)};
    const Bytes block = run_bytes(*rc::gen::inRange<std::size_t>(0, 20'000), seed, std::size_t{1} << seed % 4);

    RC_ASSERT(found_runs(block, rule) == runs_element_by_element(block, rule));
    RC_ASSERT(found_runs(block, rule, CpuLevel::portable) == runs_element_by_element(block, rule));
  }));
}

}  // namespace
}  // namespace coffret::test

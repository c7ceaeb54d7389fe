#include "base/worker_pool.hpp"

#include <gtest/gtest.h>

namespace coffret::test {
namespace {

TEST(WorkerPool, WhatADroppedTaskHoldsEndsWithThePool) {
  const auto loan = std::make_shared<int>();
  std::future<void> result;
  {
    WorkerPool pool{2, "test"};
    for (unsigned worker = 0; worker < pool.size(); ++worker) {
      pool.submit([](unsigned) { std::this_thread::sleep_for(std::chrono::milliseconds{20}); });
    }
    result = pool.submit([loan](unsigned) {});
  }

  EXPECT_EQ(loan.use_count(), 1);
}

TEST(WorkerPool, RunsEachNumberOnceAndWaitsForAllBeforeItThrows) {
  WorkerPool pool{3, "test"};
  std::vector<int> runs(100);
  const auto count_run = [&runs](std::size_t number) {
    runs[number] += 1;
    if (number == 7) {
      throw std::logic_error{"seven"};
    }
  };

  EXPECT_THROW(pool.run_each(runs.size(), count_run), std::logic_error);
  EXPECT_EQ(runs, std::vector<int>(100, 1));
}

}  // namespace
}  // namespace coffret::test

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

}  // namespace
}  // namespace coffret::test

#include "base/buffer.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace coffret::test {
namespace {

TEST(Buffer, LongLivedOneHoldsItsBytesAndGrowsOnEitherSideOfEachThreshold) {
  for (const std::size_t size : {0, 1, 262'143, 262'144, 1'572'863, 1'572'864, 2'097'153}) {
    Buffer buffer = Buffer::long_lived(size);
    std::ranges::fill(buffer.span(), 7);
    EXPECT_EQ(std::ranges::count(buffer.view(), 7), size);

    std::ranges::fill(buffer.reset(size + 5000), 9);
    EXPECT_EQ(std::ranges::count(buffer.view(), 9), size + 5000);
  }
}

}  // namespace
}  // namespace coffret::test

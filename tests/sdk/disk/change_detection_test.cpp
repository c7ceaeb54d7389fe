// Which states of a file get a stamp, and which get the same one.
#include "disk/scan/change_detection.hpp"

#include <gtest/gtest.h>

#include <chrono>

namespace coffret::test {
namespace {

using namespace std::chrono_literals;

std::chrono::nanoseconds time_now() {
  return std::chrono::system_clock::now().time_since_epoch();
}

disk::Origin file_changed_at(std::chrono::nanoseconds time, std::uint64_t inode = 5, std::uint64_t device = 1) {
  disk::Origin origin;
  origin.status.type = EntryType::file;
  origin.status.identity = {device, inode};
  origin.status.changed = {time / 1s, static_cast<std::uint32_t>((time % 1s).count())};
  return origin;
}

TEST(ChangeDetector, StampFollowsInodeAndChangeTimeButNotDevice) {
  disk::ChangeDetector detector{{}};
  const auto time = 1'600'000'000s + 5ns;
  const format::Stamp stamp = detector.hints_of(file_changed_at(time)).stamp;

  EXPECT_NE(stamp, format::no_stamp);
  EXPECT_EQ(detector.hints_of(file_changed_at(time, 5, 2)).stamp, stamp);
  EXPECT_NE(detector.hints_of(file_changed_at(time, 6)).stamp, stamp);
  EXPECT_NE(detector.hints_of(file_changed_at(time + 1ns)).stamp, stamp);
  EXPECT_NE(detector.hints_of(file_changed_at(time + 1s)).stamp, stamp);
}

TEST(ChangeDetector, FileThatCouldChangeAgainWithinItsTickGetsNoStamp) {
  const auto before = time_now();
  disk::ChangeDetector detector{{}};
  const auto after = time_now();
  const auto has_stamp = [&](std::chrono::nanoseconds time) {
    return detector.hints_of(file_changed_at(time)).stamp != format::no_stamp;
  };

  EXPECT_FALSE(has_stamp(after - 10ms));
  EXPECT_FALSE(has_stamp(after + 1h));
  EXPECT_TRUE(has_stamp(std::chrono::floor<std::chrono::milliseconds>(before) - 30ms + 1ns));

  // As on a file system that keeps even seconds.
  EXPECT_FALSE(has_stamp(std::chrono::floor<std::chrono::seconds>(after) - 1s));
  EXPECT_TRUE(has_stamp(std::chrono::floor<std::chrono::seconds>(before) - 3s));
  EXPECT_FALSE(has_stamp(0s));
}

}  // namespace
}  // namespace coffret::test

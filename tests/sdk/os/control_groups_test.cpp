#include "os/posix/control_groups.hpp"

#include "support/scratch_directory.hpp"

#include <gtest/gtest.h>

namespace coffret::test {
namespace {

class ControlGroups : public testing::Test {
 protected:
  void describe(std::string_view groups, std::string_view mounts) const {
    system.write("proc/self/cgroup", groups);
    system.write("proc/self/mountinfo", "20 1 8:1 / / rw - ext4 /dev/sda1 rw\n" + std::string{mounts});
  }

  std::optional<unsigned> cores() const { return os::cpu_quota_cores(system.path()); }

  ScratchDirectory system;
};

using CpuQuota = ControlGroups;
using MemoryLimit = ControlGroups;

TEST_F(CpuQuota, IsAbsentWithoutControlGroups) {
  EXPECT_EQ(cores(), std::nullopt);
}

TEST_F(CpuQuota, IsTheLowestOfTheGroupAndThoseAboveItRoundedUp) {
  describe("0::/slice/a:b\n", "30 20 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n");
  system.write("sys/fs/cgroup/slice/a:b/cpu.max", "max 100000\n");
  EXPECT_EQ(cores(), std::nullopt);

  system.write("sys/fs/cgroup/slice/cpu.max", "250000 100000\n");
  EXPECT_EQ(cores(), 3U);

  system.write("sys/fs/cgroup/slice/a:b/cpu.max", "1000 100000\n");
  EXPECT_EQ(cores(), 1U);
}

TEST_F(CpuQuota, ComesFromVersion1WhereThatHasTheController) {
  describe("5:cpuset:/other\n4:cpu,cpuacct:/box/job\n0::/\n",
           "31 20 0:27 / /unified rw - cgroup2 cgroup2 rw\n"
           "32 20 0:28 /box /my\\040groups rw - cgroup cgroup rw,cpu,cpuacct\n");
  system.write("unified/cpu.max", "100000 100000\n");
  system.write("my groups/job/cpu.cfs_quota_us", "-1\n");
  system.write("my groups/job/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(cores(), std::nullopt);

  system.write("my groups/cpu.cfs_quota_us", "200000\n");
  system.write("my groups/cpu.cfs_period_us", "50000\n");
  EXPECT_EQ(cores(), 4U);
}

TEST_F(MemoryLimit, IsTheLowestOfTheGroupAndThoseAboveIt) {
  describe("0::/slice/job\n", "30 20 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n");
  system.write("sys/fs/cgroup/slice/job/memory.max", "max\n");
  EXPECT_EQ(os::memory_limit_bytes(system.path()), std::nullopt);

  system.write("sys/fs/cgroup/slice/memory.max", "8589934592\n");
  EXPECT_EQ(os::memory_limit_bytes(system.path()), 8589934592U);

  system.write("sys/fs/cgroup/slice/job/memory.max", "1048576\n");
  EXPECT_EQ(os::memory_limit_bytes(system.path()), 1048576U);
}

TEST_F(MemoryLimit, ComesFromVersion1WhereThatHasTheController) {
  describe("5:memory:/job\n4:cpu:/other\n0::/\n", "32 20 0:28 / /memory rw - cgroup cgroup rw,memory\n");
  system.write("memory/memory.limit_in_bytes", "9223372036854771712\n");
  EXPECT_EQ(os::memory_limit_bytes(system.path()), std::nullopt);

  system.write("memory/job/memory.limit_in_bytes", "536870912\n");
  EXPECT_EQ(os::memory_limit_bytes(system.path()), 536870912U);
}

}  // namespace
}  // namespace coffret::test

#include <coffret/codec_registry.hpp>
#include <coffret/plugin.hpp>

#include "support/errors.hpp"

#include <algorithm>
#include <cstdlib>

namespace coffret::test {
namespace {

/// Codes any block as one byte: the CPU level that its context was given.
class LevelReporter {
 public:
  static constexpr plugin::Identity identity{.id = 1000, .name = "reporter", .summary = "Reports the CPU level"};

  explicit LevelReporter(const plugin::Settings& settings) : level_{settings.cpu_level()} {}

  static std::size_t bound(std::size_t /*input_bytes*/) { return 1; }
  static void decode(plugin::Input /*input*/, plugin::Output /*output*/) { plugin::fail_corrupt("it only encodes"); }

  std::size_t encode(plugin::Input /*input*/, plugin::Output output) const {
    output[0] = static_cast<std::uint8_t>(level_);
    return 1;
  }

 private:
  std::uint32_t level_;
};

class CpuCap : public testing::Test {
 protected:
  ~CpuCap() override { setenv("COFFRET_CPU", original_.c_str(), 1); }

  static int level_given_to_plugins(const char* cap, const CoderOptions& options = {}) {
    setenv("COFFRET_CPU", cap, 1);
    const CodecRegistry registry{{.static_plugins = {plugin::describe<LevelReporter>}}};
    return Coder{registry.get("reporter"), options}.encode({}).at(0);
  }

 private:
  std::string original_ = std::getenv("COFFRET_CPU") == nullptr ? "" : std::getenv("COFFRET_CPU");
};

TEST_F(CpuCap, LowersTheLevelAndNeverRaisesIt) {
  const int best = level_given_to_plugins("");
  EXPECT_EQ(level_given_to_plugins("portable"), COFFRET_CPU_PORTABLE);
  EXPECT_EQ(level_given_to_plugins("avx2"), std::min<int>(best, COFFRET_CPU_AVX2));
  EXPECT_EQ(level_given_to_plugins("avx512"), best);
}

TEST_F(CpuCap, CanAlsoComeFromTheCoder) {
  EXPECT_EQ(level_given_to_plugins("", {.max_cpu_level = CpuLevel::portable}), COFFRET_CPU_PORTABLE);
}

TEST_F(CpuCap, MustNameALevel) {
  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "COFFRET_CPU is \"mmx\"", [] { level_given_to_plugins("mmx"); }));
}

}  // namespace
}  // namespace coffret::test

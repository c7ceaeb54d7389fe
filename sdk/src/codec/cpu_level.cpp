#include <coffret/codec.hpp>

#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdlib>

namespace coffret {
namespace {

constexpr std::array<std::string_view, 3> level_names{"portable", "avx2", "avx512"};

CpuLevel level_of_this_cpu() {
#if defined(__x86_64__)
  // Every CPU with BMI2 has LZCNT, which not every compiler can ask about.
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") || !__builtin_cpu_supports("bmi2") ||
      !__builtin_cpu_supports("popcnt")) {
    return CpuLevel::portable;
  }

  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                          __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi") &&
                          __builtin_cpu_supports("avx512vbmi2");
  return has_avx512 ? CpuLevel::avx512 : CpuLevel::avx2;
#else
  return CpuLevel::portable;
#endif
}

}  // namespace

CpuLevel cpu_level() {
  const char* cap = std::getenv("COFFRET_CPU");
  if (cap == nullptr || *cap == '\0') {
    return level_of_this_cpu();
  }

  const auto* named = std::find(level_names.begin(), level_names.end(), cap);
  if (named == level_names.end()) {
    throw Error{ErrorCode::invalid_argument,
                fmt::format("COFFRET_CPU is \"{}\"; it must be portable, avx2 or avx512", printable(cap))};
  }
  return std::min(level_of_this_cpu(), static_cast<CpuLevel>(named - level_names.begin()));
}

std::string_view name_of(CpuLevel level) {
  return level_names.at(static_cast<std::size_t>(level));
}

}  // namespace coffret

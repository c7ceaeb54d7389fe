#include "base/memory_bound.hpp"

#include "os/memory.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret {
namespace {

/// No machine has this much, and sums of a few such figures do not overflow.
constexpr std::uint64_t max_bytes = std::uint64_t{1} << 60;

constexpr std::uint64_t kibibyte = 1024;
constexpr std::uint64_t mebibyte = 1024 * kibibyte;

}  // namespace

MemoryBound::MemoryBound(std::uint64_t given_bytes) : is_given_{given_bytes != 0} {
  const std::uint64_t all_bytes = is_given_ ? given_bytes : os::usable_memory_bytes();
  limit_bytes_ = all_bytes == 0 ? max_bytes : std::min(all_bytes, max_bytes);
  bytes_ = is_given_ ? limit_bytes_ : limit_bytes_ / 2;
}

Error MemoryBound::refusal(std::string_view subject, std::uint64_t needed_bytes) const {
  // The need is rounded up and the limit down, so that the two never look the same.
  const std::uint64_t unit_bytes = limit_bytes_ < mebibyte ? kibibyte : mebibyte;
  const std::string_view unit = unit_bytes == kibibyte ? "KiB" : "MiB";

  return {ErrorCode::limit_exceeded,
          fmt::format("{} {} {} of memory, and {} {} {}", subject, (needed_bytes - 1) / unit_bytes + 1, unit,
                      is_given_ ? "the bound is" : "the system allows", limit_bytes_ / unit_bytes, unit),
          {Remedy::raise_memory_limit, needed_bytes}};
}

}  // namespace coffret

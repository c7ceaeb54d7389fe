// The cap under which every limit of the format must be refused.
#pragma once

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace coffret::test {

/// While it lives, the process can map 256 MiB more than it had. Earlier tests leave mappings behind, so it is not
/// the total that is capped.
class MemoryCap {
 public:
  /// A sanitizer maps far more for itself, and ends the process where an allocation fails.
  static constexpr bool is_enforced = !COFFRET_SANITIZED;

  MemoryCap() {
    rlim_t mapped_pages = 0;
    std::ifstream{"/proc/self/statm"} >> mapped_pages;
    getrlimit(RLIMIT_AS, &before_);

    const rlimit capped{std::min(before_.rlim_cur, mapped_pages * getpagesize() + (rlim_t{256} << 20)),
                        before_.rlim_max};
    setrlimit(RLIMIT_AS, is_enforced ? &capped : &before_);
  }

  MemoryCap(const MemoryCap&) = delete;
  MemoryCap& operator=(const MemoryCap&) = delete;
  ~MemoryCap() { setrlimit(RLIMIT_AS, &before_); }

 private:
  rlimit before_{};
};

}  // namespace coffret::test

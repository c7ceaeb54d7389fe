#include "os/memory.hpp"

#include "os/posix/control_groups.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <new>

namespace coffret::os {

void* map_pages(std::size_t size_bytes, Paging paging) {
  const int flags = MAP_PRIVATE | MAP_ANONYMOUS | (paging == Paging::at_once ? MAP_POPULATE : 0);
  void* start = mmap(nullptr, size_bytes, PROT_READ | PROT_WRITE, flags, -1, 0);
  if (start == MAP_FAILED) {
    throw std::bad_alloc{};
  }
  return start;
}

void unmap_pages(void* start, std::size_t size_bytes) noexcept {
  munmap(start, size_bytes);
}

void prefer_huge_pages(void* start, std::size_t size_bytes) {
  madvise(start, size_bytes, MADV_HUGEPAGE);
}

void wipe_memory(void* start, std::size_t size_bytes) noexcept {
  explicit_bzero(start, size_bytes);
}

std::uint64_t usable_memory_bytes() {
  static const std::uint64_t usable_bytes = [] {
    const std::uint64_t machine_bytes =
        static_cast<std::uint64_t>(std::max(sysconf(_SC_PHYS_PAGES), 0L)) * sysconf(_SC_PAGESIZE);
    return std::min(machine_bytes, memory_limit_bytes().value_or(machine_bytes));
  }();
  return usable_bytes;
}

}  // namespace coffret::os

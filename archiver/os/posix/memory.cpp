#include "os/memory.hpp"

#include "os/posix/last_error.hpp"

#include <sys/mman.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace coffret::cli::os {

std::size_t page_bytes() {
  return static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

Pages::Pages(std::size_t size_bytes, Sharing sharing) {
  const int flags = MAP_ANONYMOUS | (sharing == Sharing::shared ? MAP_SHARED : MAP_PRIVATE);
  void* const start = mmap(nullptr, size_bytes, PROT_READ | PROT_WRITE, flags, -1, 0);
  if (start == MAP_FAILED) {
    throw std::system_error{last_error(), "cannot map memory"};
  }
  bytes_ = {static_cast<std::uint8_t*>(start), size_bytes};
}

Pages::~Pages() {
  munmap(bytes_.data(), bytes_.size());
}

void Pages::protect(ByteSpan pages, Access access) {
  if (mprotect(pages.data(), pages.size(), access == Access::read ? PROT_READ : PROT_NONE) != 0) {
    throw std::system_error{last_error(), "cannot protect memory"};
  }
}

void share_one_heap() {
#ifdef M_ARENA_MAX
  mallopt(M_ARENA_MAX, 1);
#endif
}

}  // namespace coffret::cli::os

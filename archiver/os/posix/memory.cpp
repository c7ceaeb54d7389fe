#include "os/memory.hpp"

#include "os/posix/last_error.hpp"

#include <dlfcn.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <fstream>
#include <string>

namespace coffret::cli::os {
namespace {

/// Makes the peak of resident memory start again from what is resident now. Linux only.
bool restart_memory_peak() {
#ifdef __GLIBC__
  // Freed memory that stayed resident could be used again unseen.
  malloc_trim(0);
#endif
  return static_cast<bool>(std::ofstream{"/proc/self/clear_refs"} << "5" << std::flush);
}

std::optional<std::uint64_t> memory_peak_bytes() {
  std::ifstream status{"/proc/self/status"};
  for (std::string word; status >> word;) {
    if (std::uint64_t kibibytes = 0; word == "VmHWM:" && status >> kibibytes) {
      return kibibytes * 1024;
    }
  }
  return std::nullopt;
}

}  // namespace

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

std::optional<std::uint64_t> measure_memory(const std::function<void()>& work) {
  const bool has_sanitizer = dlsym(RTLD_DEFAULT, "__sanitizer_get_heap_size") != nullptr;
  const std::optional<std::uint64_t> before =
      !has_sanitizer && restart_memory_peak() ? memory_peak_bytes() : std::nullopt;

  work();
  const std::optional<std::uint64_t> after = memory_peak_bytes();
  return before && after ? std::optional{std::max(*after, *before) - *before} : std::nullopt;
}

void share_one_heap() {
#ifdef M_ARENA_MAX
  mallopt(M_ARENA_MAX, 1);
#endif
}

}  // namespace coffret::cli::os

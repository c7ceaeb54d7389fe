#include "bwt/large_array.hpp"

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

namespace coffret::bwt {

void ask_for_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t size_bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;

  if (std::align(huge_page_bytes, huge_page_bytes, start, size_bytes) != nullptr) {
    madvise(start, size_bytes / huge_page_bytes * huge_page_bytes, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace coffret::bwt

#include "bwt/large_array.hpp"

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif

namespace coffret::bwt {
namespace {

constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;

/// Only a hint, so a refusal does not matter.
void ask_for_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t size_bytes) {
#ifdef MADV_HUGEPAGE
  madvise(start, size_bytes, MADV_HUGEPAGE);
#endif
}

}  // namespace

LargeArray::LargeArray(std::size_t count) : words_{std::make_unique_for_overwrite<std::uint32_t[]>(count)} {
  void* start = words_.get();
  std::size_t size_bytes = count * sizeof(std::uint32_t);

  if (std::align(huge_page_bytes, huge_page_bytes, start, size_bytes) != nullptr) {
    ask_for_huge_pages(start, size_bytes / huge_page_bytes * huge_page_bytes);
  }
}

}  // namespace coffret::bwt

#include "base/buffer.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <new>

namespace coffret {
namespace {

constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;

/// A huge page costs one fault and not 512. To have one, a buffer may take up to a third more than it needs.
constexpr std::size_t min_huge_page_use_bytes = huge_page_bytes / 4 * 3;

}  // namespace

void Buffer::Free::operator()(std::uint8_t* data) const {
  std::free(data);
}

void Buffer::allocate(std::size_t size) {
  *this = {};

  const std::size_t huge_bytes = (size + huge_page_bytes - min_huge_page_use_bytes) / huge_page_bytes * huge_page_bytes;
  const std::size_t capacity = std::max(size, huge_bytes);

  void* data = nullptr;
  if (posix_memalign(&data, huge_bytes > 0 ? huge_page_bytes : sizeof(void*), capacity) != 0) {
    throw std::bad_alloc{};
  }
  data_.reset(static_cast<std::uint8_t*>(data));
  capacity_ = capacity;

  // This is only advice, so a refusal does not matter.
  if (huge_bytes > 0) {
    madvise(data, huge_bytes, MADV_HUGEPAGE);
  }
}

}  // namespace coffret

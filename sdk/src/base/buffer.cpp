#include "base/buffer.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace coffret {
namespace {

constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;

/// A huge page costs one fault and not 512. To have one, a buffer may take up to a third more than it needs.
constexpr std::size_t min_huge_page_use_bytes = huge_page_bytes / 4 * 3;

/// Below this, the system calls for a mapping cost more than the gaps do.
constexpr std::size_t min_mapped_bytes = std::size_t{256} << 10;

void* map_pages(std::size_t size, int flags = 0) {
  void* start = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | flags, -1, 0);
  if (start == MAP_FAILED) {
    throw std::bad_alloc{};
  }
  return start;
}

}  // namespace

void Buffer::Release::operator()(std::uint8_t* data) const {
  if (mapping == nullptr) {
    delete[] data;
  } else {
    munmap(mapping, mapped_bytes);
  }
}

Buffer Buffer::long_lived(std::size_t size) {
  Buffer buffer;
  if (size >= min_mapped_bytes && size < min_huge_page_use_bytes) {
    void* start = map_pages(size, MAP_POPULATE);
    buffer.data_ = {static_cast<std::uint8_t*>(start), Release{start, size}};
    buffer.capacity_ = size;
  }

  buffer.reset(size);
  return buffer;
}

/// Huge pages are mapped apart from the heap, where they would keep the gaps between allocations in memory too.
void Buffer::allocate(std::size_t size) {
  // The old memory goes first, so that the two are never held at once.
  *this = {};

  const std::size_t huge_bytes = (size + huge_page_bytes - min_huge_page_use_bytes) / huge_page_bytes * huge_page_bytes;
  if (huge_bytes == 0) {
    data_.reset(new std::uint8_t[size]);
    capacity_ = size;
    return;
  }

  const std::size_t capacity = std::max(size, huge_bytes);
  const std::size_t mapped_bytes = capacity + huge_page_bytes;
  void* start = map_pages(mapped_bytes);

  const Release release{start, mapped_bytes};
  std::size_t room_bytes = mapped_bytes;
  std::align(huge_page_bytes, capacity, start, room_bytes);
  data_ = {static_cast<std::uint8_t*>(start), release};
  capacity_ = capacity;

  // This is only advice, so a refusal does not matter.
  madvise(start, huge_bytes, MADV_HUGEPAGE);
}

}  // namespace coffret

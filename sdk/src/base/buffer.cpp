#include "base/buffer.hpp"

#include "os/memory.hpp"

#include <algorithm>

namespace coffret {
namespace {

constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;

/// A huge page costs one fault and not 512. To have one, a buffer may take up to a third more than it needs.
constexpr std::size_t min_huge_page_use_bytes = huge_page_bytes / 4 * 3;

/// Below this, the system calls for a mapping cost more than the gaps do.
constexpr std::size_t min_mapped_bytes = std::size_t{256} << 10;

}  // namespace

void Buffer::Release::operator()(std::uint8_t* data) const {
  if (mapping == nullptr) {
    delete[] data;
  } else {
    os::unmap_pages(mapping, mapped_bytes);
  }
}

Buffer Buffer::long_lived(std::size_t size) {
  Buffer buffer;
  if (size >= min_mapped_bytes && size < min_huge_page_use_bytes) {
    void* start = os::map_pages(size, os::Paging::at_once);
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
  void* start = os::map_pages(mapped_bytes, os::Paging::on_first_use);

  const Release release{start, mapped_bytes};
  std::size_t room_bytes = mapped_bytes;
  std::align(huge_page_bytes, capacity, start, room_bytes);
  data_ = {static_cast<std::uint8_t*>(start), release};
  capacity_ = capacity;
  os::prefer_huge_pages(start, huge_bytes);
}

}  // namespace coffret

#include "plugins/contract/guarded_buffer.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <system_error>

namespace coffret::test {

GuardedBuffer::GuardedBuffer(std::size_t size_bytes, GuardedEnd end) {
  const auto page_bytes = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t usable_bytes = (size_bytes + page_bytes - 1) / page_bytes * page_bytes;
  const std::size_t mapped_bytes = usable_bytes + 2 * page_bytes;

  void* start = mmap(nullptr, mapped_bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) {
    throw std::system_error{errno, std::generic_category(), "mmap"};
  }
  mapping_ = {static_cast<std::uint8_t*>(start), mapped_bytes};

  const ByteSpan usable = mapping_.subspan(page_bytes, usable_bytes);
  if (mprotect(usable.data(), usable.size(), PROT_READ | PROT_WRITE) != 0) {
    throw std::system_error{errno, std::generic_category(), "mprotect"};
  }

  bytes_ = end == GuardedEnd::front ? usable.first(size_bytes) : usable.last(size_bytes);
}

GuardedBuffer::GuardedBuffer(ByteView contents, GuardedEnd end) : GuardedBuffer{contents.size(), end} {
  std::copy_n(contents.data(), contents.size(), bytes_.data());
}

GuardedBuffer::~GuardedBuffer() {
  munmap(mapping_.data(), mapping_.size());
}

}  // namespace coffret::test

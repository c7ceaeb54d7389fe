#include "plugin_kit/guarded_buffer.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstring>
#include <system_error>

namespace coffret::cli {
namespace {

void protect_pages(ByteSpan pages, int access) {
  if (mprotect(pages.data(), pages.size(), access) != 0) {
    throw std::system_error{errno, std::generic_category(), "cannot set up a guarded buffer"};
  }
}

}  // namespace

GuardedBuffer::GuardedBuffer(std::size_t size_bytes, GuardedEnd end) {
  const auto page_bytes = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t usable_bytes = (size_bytes + page_bytes - 1) / page_bytes * page_bytes;
  const std::size_t mapped_bytes = usable_bytes + 2 * page_bytes;

  void* start = mmap(nullptr, mapped_bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (start == MAP_FAILED) {
    throw std::system_error{errno, std::generic_category(), "cannot map a guarded buffer"};
  }
  mapping_ = {static_cast<std::uint8_t*>(start), mapped_bytes};
  usable_ = mapping_.subspan(page_bytes, usable_bytes);
  protect_pages(usable_, PROT_READ | PROT_WRITE);
  std::memset(usable_.data(), end == GuardedEnd::front ? 0xa5 : 0x5a, usable_.size());

  if (end == GuardedEnd::back) {
    bytes_ = usable_.last(size_bytes);
  } else if (size_bytes > 0) {
    bytes_ = usable_.first(size_bytes);
  }
}

GuardedBuffer::GuardedBuffer(ByteView contents, GuardedEnd end) : GuardedBuffer{contents.size(), end} {
  if (!contents.empty()) {
    std::memcpy(bytes_.data(), contents.data(), contents.size());
    protect_pages(usable_, PROT_READ);
  }
}

GuardedBuffer::~GuardedBuffer() {
  munmap(mapping_.data(), mapping_.size());
}

}  // namespace coffret::cli

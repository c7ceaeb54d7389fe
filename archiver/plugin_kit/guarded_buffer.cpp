#include "plugin_kit/guarded_buffer.hpp"

#include <cstring>

namespace coffret::cli {
namespace {

std::size_t in_whole_pages(std::size_t size_bytes) {
  return (size_bytes + os::page_bytes() - 1) / os::page_bytes() * os::page_bytes();
}

}  // namespace

GuardedBuffer::GuardedBuffer(std::size_t size_bytes, GuardedEnd end)
    : pages_{in_whole_pages(size_bytes) + 2 * os::page_bytes(), os::Pages::Sharing::own},
      usable_{pages_.bytes().subspan(os::page_bytes(), in_whole_pages(size_bytes))} {
  os::Pages::protect(pages_.bytes().first(os::page_bytes()), os::Pages::Access::none);
  os::Pages::protect(pages_.bytes().last(os::page_bytes()), os::Pages::Access::none);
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
    os::Pages::protect(usable_, os::Pages::Access::read);
  }
}

}  // namespace coffret::cli

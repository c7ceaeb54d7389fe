// Walking through a span in pieces.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

namespace coffret::lzw {

/// Removes up to `count` elements from the start of `rest`, and returns them.
template <class Element>
std::span<Element> take_front(std::span<Element>& rest, std::size_t count) {
  const std::span<Element> front = rest.first(std::min(count, rest.size()));
  rest = rest.subspan(front.size());
  return front;
}

}  // namespace coffret::lzw

// Memory for the arrays that are as large as a block, and are read in random order.
#pragma once

#include <cstddef>
#include <memory>
#include <span>

namespace coffret::bwt {

/// With small pages, nearly every access would miss the TLB as well as the cache. Only a hint to the system.
void ask_for_huge_pages(void* start, std::size_t size_bytes);

/// An array whose elements are not initialised, in huge pages where the system has them.
template <class Element>
class LargeArray {
 public:
  explicit LargeArray(std::size_t count) : elements_{std::make_unique_for_overwrite<Element[]>(count)}, count_{count} {
    ask_for_huge_pages(data(), count * sizeof(Element));
  }

  Element* data() const { return elements_.get(); }
  std::span<Element> span() const { return {data(), count_}; }

 private:
  std::unique_ptr<Element[]> elements_;
  std::size_t count_;
};

}  // namespace coffret::bwt

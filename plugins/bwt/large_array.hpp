// Memory for the tables that are as large as a block, and are read in random order.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

namespace coffret::bwt {

/// An array of 32-bit words that are not initialised. It lies in huge pages where the system has them, since with small
/// ones nearly every access would miss the TLB as well as the cache.
class LargeArray {
 public:
  explicit LargeArray(std::size_t count);

  std::uint32_t* data() const { return words_.get(); }

 private:
  std::unique_ptr<std::uint32_t[]> words_;
};

}  // namespace coffret::bwt

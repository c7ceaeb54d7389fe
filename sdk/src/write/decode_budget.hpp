// A limit on how many of its own blocks a writer decodes again. A chunk is shared only after its bytes have been
// compared with the stored ones, which means decoding a whole block, and that is not worth it for a stray repeat.
#pragma once

#include "format/piece.hpp"

#include <algorithm>
#include <set>

namespace coffret::write {

/// Every repeated byte earns credit, and the first comparison with a block costs 1/64 of the block size. So a copied
/// tree is shared to its last file, while a stray line that recurs all over a large tree is stored again. No answer
/// depends on timing.
class DecodeBudget {
 public:
  /// With `block_bytes` 0, every block is free.
  explicit DecodeBudget(std::uint64_t block_bytes) : price_bytes_{block_bytes / block_bytes_per_price_byte} {}

  bool allows(format::BlockNumber block, std::uint64_t repeat_bytes) {
    credit_bytes_ = std::min(credit_bytes_ + repeat_bytes, max_saved_decodes * price_bytes_);
    if (price_bytes_ == 0 || paid_.contains(block)) {
      return true;
    }
    if (credit_bytes_ < price_bytes_) {
      return false;
    }

    credit_bytes_ -= price_bytes_;
    paid_.insert(block);
    return true;
  }

 private:
  static constexpr std::uint64_t block_bytes_per_price_byte = 64;
  static constexpr std::uint64_t max_saved_decodes = 8;

  std::uint64_t price_bytes_;
  std::uint64_t credit_bytes_ = max_saved_decodes * price_bytes_;
  std::set<format::BlockNumber> paid_;
};

}  // namespace coffret::write

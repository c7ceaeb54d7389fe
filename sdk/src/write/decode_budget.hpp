// A limit on how many of its own blocks a writer decodes again. A chunk is shared only after its bytes have been
// compared with the stored ones, which means decoding a whole block, and that is not worth it for a stray repeat.
#pragma once

#include "format/limits.hpp"
#include "format/piece.hpp"

#include <algorithm>
#include <set>

namespace coffret::write {

/// Every repeated byte earns credit, and the first comparison with a block costs 1/64 of the block size. So a copied
/// tree is shared to its last file, while a stray line that recurs all over a large tree is stored again. No answer
/// depends on timing.
class DecodeBudget {
 public:
  /// Gives the answers that the budget would, and spends nothing of it.
  class Forecast {
   public:
    explicit Forecast(const DecodeBudget& budget) : budget_{budget}, credit_bytes_{budget.credit_bytes_} {}

    bool allows(format::BlockNumber block, std::uint64_t repeat_bytes) {
      return budget_.try_to_pay(block, repeat_bytes, credit_bytes_, paid_);
    }

   private:
    const DecodeBudget& budget_;
    std::uint64_t credit_bytes_;
    std::set<format::BlockNumber> paid_;
  };

  /// With `block_bytes` 0, every block is free.
  explicit DecodeBudget(std::uint64_t block_bytes)
      : price_bytes_{std::min(block_bytes / block_bytes_per_price_byte, max_price_bytes)} {}

  bool allows(format::BlockNumber block, std::uint64_t repeat_bytes) {
    return try_to_pay(block, repeat_bytes, credit_bytes_, paid_);
  }

 private:
  static constexpr std::uint64_t block_bytes_per_price_byte = 64;
  static constexpr std::uint64_t max_saved_decodes = 8;

  // A large block takes seconds to decode, so it has to be earned, but no more than this is lost on the way.
  static constexpr std::uint64_t max_price_bytes = format::mebibyte;
  static constexpr std::uint64_t max_first_credit_bytes = 512 * format::kibibyte;

  bool try_to_pay(format::BlockNumber block, std::uint64_t repeat_bytes, std::uint64_t& credit_bytes,
                  std::set<format::BlockNumber>& newly_paid) const {
    credit_bytes = std::min(credit_bytes + repeat_bytes, max_saved_decodes * price_bytes_);
    if (price_bytes_ == 0 || paid_.contains(block) || newly_paid.contains(block)) {
      return true;
    }
    if (credit_bytes < price_bytes_) {
      return false;
    }

    credit_bytes -= price_bytes_;
    newly_paid.insert(block);
    return true;
  }

  std::uint64_t price_bytes_;
  std::uint64_t credit_bytes_ = std::min(max_saved_decodes * price_bytes_, max_first_credit_bytes);
  std::set<format::BlockNumber> paid_;
};

}  // namespace coffret::write

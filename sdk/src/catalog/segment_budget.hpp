// How much memory a Lookup may spend on decoded catalog segments.
//
// Lookups in path order need each segment once, so a small cache serves any archive. Lookups that leap about, as from
// hard links to their targets, would decode thousands of rows for each one that they use, once the catalog outgrows the
// cache. So the budget grows, but only for as long as that goes on.
#pragma once

#include "format/limits.hpp"
#include "os/memory.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <utility>
#include <vector>

namespace coffret::catalog {

/// Safe to use from several threads.
class SegmentBudget {
 public:
  static constexpr std::uint64_t initial_bytes = 32 * format::mebibyte;

  explicit SegmentBudget(std::size_t segment_count) : was_loaded_(segment_count) {}

  void note_use() { uses_.fetch_add(1, std::memory_order_relaxed); }

  /// For a segment that has just been decoded, and takes so much memory. Returns the budget.
  std::uint64_t note_load(std::size_t position, std::uint64_t weight_bytes) {
    const std::scoped_lock lock{mutex_};
    wasted_bytes_ -= std::min(wasted_bytes_, uses_.exchange(0) * bytes_worth_one_use);
    if (!was_loaded_[position]) {
      was_loaded_[position] = true;
      return budget_bytes_;
    }

    if (wasted_bytes_ > max_wasted_bytes) {
      budget_bytes_ = std::max(budget_bytes_, std::min(budget_bytes_ + budget_bytes_ / 2, ceiling_bytes()));
      wasted_bytes_ = 0;
    }
    wasted_bytes_ += weight_bytes;
    return budget_bytes_;
  }

 private:
  /// About ten rows. Decoding a segment again is waste as far as the uses after it do not earn that.
  static constexpr std::uint64_t bytes_worth_one_use = 4 * format::kibibyte;
  static constexpr std::uint64_t max_wasted_bytes = 4 * format::mebibyte;

  /// A quarter of the machine's memory.
  static std::uint64_t ceiling_bytes() { return os::usable_memory_bytes() / 4; }

  std::atomic<std::uint64_t> uses_{0};  // since the last load

  std::mutex mutex_;
  std::vector<bool> was_loaded_;
  std::uint64_t wasted_bytes_ = 0;
  std::uint64_t budget_bytes_ = initial_bytes;
};

}  // namespace coffret::catalog

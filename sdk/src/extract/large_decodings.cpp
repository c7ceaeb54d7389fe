#include "extract/large_decodings.hpp"

#include <algorithm>

namespace coffret::extract {

void LargeDecodings::start(const std::shared_ptr<blocks::Block>& block, WorkerPool& pool) {
  std::erase_if(running_, [](const Decoding& each) { return each.block.expired(); });
  const auto is_same = [&block](const Decoding& each) { return each.block.lock() == block; };
  if (block->is_decoded() || std::ranges::any_of(running_, is_same)) {
    return;
  }

  // A block that no one wants any more by then is not decoded.
  const std::weak_ptr<blocks::Block> wanted = block;
  const auto estimate = std::make_shared<WorkEstimate>();
  const auto decode = [wanted, estimate, seconds_per_byte = seconds_per_byte_](unsigned /*worker*/) {
    if (const std::shared_ptr<blocks::Block> held = wanted.lock()) {
      const auto size = static_cast<double>(held->size_bytes());
      const auto start = WorkEstimate::Clock::now();
      estimate->start(WorkEstimate::Duration{size * *seconds_per_byte});
      held->decode();

      if (held->size_bytes() > blocks::large_block_bytes) {
        *seconds_per_byte = WorkEstimate::Duration{WorkEstimate::Clock::now() - start}.count() / size;
      }
    }
  };

  const bool needs_stand_in = pool.size() == 1 && reporter_.follows_progress();
  running_.push_back({wanted, estimate, (needs_stand_in ? stand_in_ : pool).submit(decode).share(),
                      std::min(block->size_bytes(), outcomes_.remaining_bytes().value_or(block->size_bytes()))});
  if (needs_stand_in) {
    wait_for(std::shared_future{running_.back().end});
  }
}

void LargeDecodings::report_progress() {
  std::uint64_t new_bytes = 0;
  for (Decoding& each : running_) {
    if (!is_ready(each.end)) {
      const auto bytes =
          static_cast<std::uint64_t>(each.estimate->share_done() * static_cast<double>(each.content_bytes));
      new_bytes += bytes - std::min(bytes, std::exchange(each.reported_bytes, bytes));
    }
  }

  if (new_bytes > 0) {
    outcomes_.anticipate(new_bytes);
  }
}

}  // namespace coffret::extract

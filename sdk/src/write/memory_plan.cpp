#include "write/memory_plan.hpp"

#include "base/worker_pool.hpp"
#include "codec/payload_encoder.hpp"
#include "format/limits.hpp"

#include <algorithm>

namespace coffret::write {
namespace {

using format::mebibyte;

/// The program, the catalog's segments, the table of chunks and the blocks that are decoded to compare repeats.
constexpr std::uint64_t base_bytes = 32 * mebibyte;

/// What is read ahead for each thread.
constexpr std::uint64_t reading_bytes = 10 * mebibyte;

/// Besides one for each thread, so many coded stretches may wait to be written.
constexpr std::uint64_t spare_stretches = 2;

/// Parity is worked out over this much of the archive at once.
constexpr double parity_group_bytes = 64 * mebibyte;

std::uint64_t fixed_bytes_for(const WriterOptions& options) {
  const double percent = options.recovery_percent.value_or(0);
  const auto parity_bytes = static_cast<std::uint64_t>(percent > 0 ? parity_group_bytes * (1 + percent / 100) : 0);
  const std::uint64_t key_bytes = options.passphrase ? options.key_cost.memory_kibibytes * format::kibibyte : 0;
  return base_bytes + parity_bytes + key_bytes;
}

}  // namespace

MemoryPlan::MemoryPlan(const WriterOptions& options, const codec::CodingPlan& plan, const Layout& layout)
    : plan_{plan},
      layout_{layout},
      wanted_threads_{WorkerPool::size_for(options.threads)},
      bound_{options.memory_bytes},
      fixed_bytes_{fixed_bytes_for(options)},
      costed_block_bytes_(plan.kinds.size()) {
  for (codec::KindNumber kind = 0; kind < plan.kinds.size(); ++kind) {
    const std::size_t block_bytes = layout.block_bytes_of(plan.kinds[kind]);
    full_coding_bytes_ = std::max(full_coding_bytes_, codec::PayloadEncoder::memory_bytes(plan, kind, block_bytes));
  }
}

/// One thread codes each block before it reads on, so nothing waits.
std::uint64_t MemoryPlan::bytes_for(unsigned threads) const {
  const std::uint64_t waiting_bytes =
      threads * (layout_.block_bytes + reading_bytes) + (threads + spare_stretches) * layout_.max_stretch_bytes();
  return fixed_bytes_ + max_held_bytes() + threads * full_coding_bytes_ + (threads > 1 ? waiting_bytes : 0);
}

unsigned MemoryPlan::threads() const {
  unsigned threads = wanted_threads_;
  while (threads > 1 && bytes_for(threads) > bound_.bytes()) {
    --threads;
  }
  return threads;
}

void MemoryPlan::admit(codec::KindNumber kind, std::size_t chunk_bytes, std::size_t block_bytes) {
  if (bytes_for(1) <= bound_.limit_bytes()) {
    return;
  }

  // Asking the codecs takes a while, so it is done for an eighth more than there is.
  const std::size_t max_bytes = layout_.block_bytes_of(plan_.kinds[kind]);
  if (std::size_t& costed = costed_block_bytes_[kind]; std::min(block_bytes, max_bytes) > costed) {
    costed = std::min(block_bytes + block_bytes / 8, max_bytes);
    coding_bytes_ = std::max(coding_bytes_, codec::PayloadEncoder::memory_bytes(plan_, kind, costed));
  }

  stored_bytes_ += chunk_bytes;
  if (fixed_bytes_ + std::min(stored_bytes_, max_held_bytes()) + coding_bytes_ > bound_.limit_bytes()) {
    throw bound_.refusal("at this level and block size, writing needs up to", bytes_for(1));
  }
}

}  // namespace coffret::write

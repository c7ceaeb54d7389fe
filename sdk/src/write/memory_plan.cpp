#include "write/memory_plan.hpp"

#include <coffret/error.hpp>

#include "base/worker_pool.hpp"
#include "codec/payload_encoder.hpp"
#include "format/limits.hpp"
#include "os/memory.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::write {
namespace {

using format::mebibyte;

/// The program, the catalog's segments, the table of chunks and the blocks that are decoded to compare repeats.
constexpr std::uint64_t base_bytes = 32 * mebibyte;

/// What is read ahead for each thread.
constexpr std::uint64_t reading_bytes = 4 * mebibyte;

/// Besides one for each thread, so many coded stretches may wait to be written.
constexpr std::uint64_t spare_stretches = 2;

std::uint64_t whole_mebibytes(std::uint64_t bytes) {
  return (bytes + mebibyte - 1) / mebibyte;
}

}  // namespace

MemoryPlan::MemoryPlan(const WriterOptions& options, const codec::CodingPlan& plan, const Layout& layout)
    : plan_{plan},
      layout_{layout},
      wanted_threads_{WorkerPool::size_for(options.threads)},
      bound_bytes_{options.memory_bytes != 0 ? options.memory_bytes : os::usable_memory_bytes() / 2},
      refused_above_bytes_{options.memory_bytes != 0 ? options.memory_bytes : os::usable_memory_bytes()},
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
  return base_bytes + max_held_bytes() + threads * full_coding_bytes_ + (threads > 1 ? waiting_bytes : 0);
}

unsigned MemoryPlan::threads() const {
  unsigned threads = wanted_threads_;
  while (threads > 1 && bytes_for(threads) > bound_bytes_) {
    --threads;
  }
  return threads;
}

void MemoryPlan::admit(codec::KindNumber kind, std::size_t chunk_bytes, std::size_t block_bytes) {
  if (bytes_for(1) <= refused_above_bytes_) {
    return;
  }

  // Asking the codecs takes a while, so it is done for an eighth more than there is.
  const std::size_t max_bytes = layout_.block_bytes_of(plan_.kinds[kind]);
  if (std::size_t& costed = costed_block_bytes_[kind]; std::min(block_bytes, max_bytes) > costed) {
    costed = std::min(block_bytes + block_bytes / 8, max_bytes);
    coding_bytes_ = std::max(coding_bytes_, codec::PayloadEncoder::memory_bytes(plan_, kind, costed));
  }

  stored_bytes_ += chunk_bytes;
  if (base_bytes + std::min(stored_bytes_, max_held_bytes()) + coding_bytes_ > refused_above_bytes_) {
    throw Error{
        ErrorCode::limit_exceeded,
        fmt::format("at this level and block size, writing takes up to {} MiB of memory, and this content needs "
                    "more than the {} MiB that it may have",
                    whole_mebibytes(bytes_for(1)), whole_mebibytes(refused_above_bytes_)),
        {Remedy::raise_memory_limit, bytes_for(1)}};
  }
}

}  // namespace coffret::write

// ReadAheadPool is the workers that read, cut and hash files before the writer needs them, so that the calling thread
// is not the bottleneck.
#pragma once

#include <coffret/entry.hpp>

#include "base/buffer_pool.hpp"
#include "base/worker_pool.hpp"
#include "write/prepared_source.hpp"

#include <functional>
#include <vector>

namespace coffret::disk {

/// Whether an entry with these is small enough to wait for its turn in memory, as a thousand may at once.
inline bool can_wait(const std::vector<ExtendedAttribute>& attributes) {
  constexpr std::size_t max_bytes = std::size_t{16} << 10;

  std::size_t bytes = 0;
  for (const ExtendedAttribute& attribute : attributes) {
    bytes += sizeof attribute + attribute.name.size() + attribute.value.size();
  }
  return bytes <= max_bytes;
}

/// A worker reports nothing. After any trouble it gives up, and the calling thread reads that file again.
struct ReadAheadPool {
  /// A file up to this size is read whole, together with its neighbours, and a larger one in slices of this size.
  static constexpr std::size_t slice_bytes = std::size_t{512} << 10;

  /// `on_coming` hears of the chunks of no more tasks than this at once, since it hears of each again and again.
  static constexpr std::size_t max_announced_tasks = 8;

  ReadAheadPool(unsigned count, write::CutRule cut_rule) : rule{std::move(cut_rule)}, workers{count, "cft-read"} {}

  const write::CutRule rule;
  SharedBufferPool for_slices;
  SharedBufferPool for_snapshots;

  /// Is told, on the calling thread, of the chunks that have been read and come next.
  std::function<void(const write::ComingChunks&)> on_coming = [](const write::ComingChunks&) {};

  WorkerPool workers;
};

}  // namespace coffret::disk

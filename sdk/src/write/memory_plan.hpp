// MemoryPlan keeps a writer within its bound on memory. It gives up threads first, and refuses a block that one thread
// cannot code within the bound. It never changes the layout, so the archive's bytes do not depend on it.
#pragma once

#include "base/memory_bound.hpp"
#include "write/layout.hpp"

namespace coffret::write {

/// The figures are upper bounds: they take every block to be as large after coding as before.
class MemoryPlan {
 public:
  /// The plan outlives it.
  MemoryPlan(const WriterOptions& options, const codec::CodingPlan& plan, const Layout& layout);

  /// As many of WriterOptions::threads as fit, and at least one.
  unsigned threads() const;

  /// Counts a chunk that is about to take a block of this kind to `block_bytes`. Throws ErrorCode::limit_exceeded if
  /// that block could not be coded.
  void admit(codec::KindNumber kind, std::size_t chunk_bytes, std::size_t block_bytes);

 private:
  std::uint64_t bytes_for(unsigned threads) const;
  std::uint64_t max_held_bytes() const { return layout_.max_stretch_bytes() + layout_.block_bytes; }

  const codec::CodingPlan& plan_;
  Layout layout_;
  unsigned wanted_threads_;
  MemoryBound bound_;
  std::uint64_t fixed_bytes_;
  std::uint64_t full_coding_bytes_ = 0;  // for the most costly block that there can be

  // So far.
  std::uint64_t stored_bytes_ = 0;
  std::uint64_t coding_bytes_ = 0;
  std::vector<std::size_t> costed_block_bytes_;  // for each kind
};

}  // namespace coffret::write

// Layout says how a writer arranges content in blocks and stretches. It follows from the options alone.
#pragma once

#include <coffret/writer.hpp>

#include "codec/coding_plan.hpp"

namespace coffret::write {

struct Layout {
  /// Blocks smaller than this travel to the workers together, since a task has a cost of its own.
  static constexpr std::size_t min_batch_bytes = std::size_t{256} << 10;

  /// A stretch ends with the first block that takes its content past this.
  static constexpr std::uint64_t due_stretch_bytes = std::uint64_t{16} << 20;

  std::size_t block_bytes = 0;

  /// A file of up to a quarter of a block starts a new block rather than take one to this size.
  std::size_t small_files_bytes = 0;

  /// Whether each kind of content gets blocks of its own.
  bool separates_kinds = false;

  /// Whether a block's worth of content is gathered, across catalog segments, and only then arranged in blocks.
  bool gathers = false;

  /// Whether the catalog has a digest of each chunk.
  bool keeps_digests = true;

  static Layout of(const WriterOptions& options, const codec::CodingPlan& plan, bool is_encrypted);

  /// With several blocks open, a stretch may have to end in the middle of them.
  std::uint64_t max_stretch_bytes() const { return due_stretch_bytes + block_bytes; }

  std::size_t block_bytes_of(const codec::ContentKind& kind) const {
    const bool is_capped = separates_kinds && kind.max_block_bytes != 0;
    return is_capped ? std::min<std::size_t>(block_bytes, kind.max_block_bytes) : block_bytes;
  }
};

/// WriterOptions::block_bytes, or what it stands for.
std::size_t block_bytes_for(const WriterOptions& options, const codec::CodingPlan& plan);

}  // namespace coffret::write

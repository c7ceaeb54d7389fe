// A traversal by the index, which reads only the segments and blocks that are wanted.
#pragma once

#include "base/reporter.hpp"
#include "base/worker_pool.hpp"
#include "catalog/indexed_archive.hpp"
#include "catalog/lookup.hpp"
#include "catalog/path_filter.hpp"
#include "catalog/traversal.hpp"

#include <map>

namespace coffret::catalog {

class IndexedTraversal final : public Traversal {
 public:
  /// After `look_ahead`, other threads decode the next segments, unless `threads` comes to 1.
  IndexedTraversal(IndexedArchive& archive, Lookup& lookup, PathFilter& filter, const Reporter& reporter,
                   unsigned threads);

  void look_ahead(Preview preview) override;
  std::shared_ptr<const format::Segment> next_segment() override;
  blocks::StoredBlock block(format::BlockNumber number) override { return archive_.stored_block(number); }
  bool is_within_reach(format::BlockNumber /*number*/) const override { return true; }
  bool can_fetch_ahead() const override { return true; }
  std::uint64_t held_bytes() const override { return 0; }
  bool free_memory() override { return false; }
  void keep_for_links(const format::Piece& /*piece*/) override {}
  void forget_for_links(const std::string& /*path*/) override {}
  format::Piece link_target(const Entry& link, std::uint64_t start_bytes) override;

 private:
  /// A traversal over a single segment looks at it three times, and reads it once.
  std::shared_ptr<const format::Segment> load(std::size_t position);
  void load_ahead_from(std::size_t position);

  IndexedArchive& archive_;
  Lookup& lookup_;
  const PathFilter& filter_;
  const Reporter& reporter_;
  std::size_t next_position_ = 0;

  std::shared_ptr<const format::Segment> last_loaded_;
  std::size_t last_loaded_position_ = 0;
  std::map<std::size_t, Error> first_copy_faults_;  // by position, even if they do not come again

  bool loads_ahead_ = false;
  std::map<std::size_t, std::future<IndexedArchive::LoadedSegment>> loading_;  // by position
  std::size_t next_to_load_ = 0;
  std::shared_ptr<const format::Segment> last_used_;  // a worker frees it, once the caller has surely let go
  WorkerPool loaders_;
};

}  // namespace coffret::catalog

#include "catalog/indexed_traversal.hpp"

namespace coffret::catalog {
namespace {

constexpr std::size_t max_segments_ahead = 2;

}  // namespace

IndexedTraversal::IndexedTraversal(IndexedArchive& archive, Lookup& lookup, PathFilter& filter,
                                   const Reporter& reporter, unsigned threads)
    : archive_{archive}, lookup_{lookup}, filter_{filter}, reporter_{reporter}, loaders_{threads, "cft-catalog"} {
  // The traversal itself reports any damage, if the segment matters.
  for (std::size_t position = 0; position < archive.segments().size(); ++position) {
    if (filter.may_learn_from(archive.segments()[position].outline)) {
      frames::survives([&] { filter.learn_from(*load(position)); });
    }
  }
}

void IndexedTraversal::look_ahead(Preview preview) {
  loads_ahead_ = loaders_.size() > 1;
  for (std::size_t position = 0; position < archive_.segments().size(); ++position) {
    reporter_.check_cancelled();
    if (filter_.may_select_from(archive_.segments()[position].outline)) {
      frames::survives([&] { preview(*load(position), false); });
    }
  }
  next_to_load_ = 0;
}

std::shared_ptr<const format::Segment> IndexedTraversal::next_segment() {
  while (next_position_ < archive_.segments().size()) {
    const std::size_t position = next_position_++;
    const format::SegmentRecord& record = archive_.segments()[position];
    if (!filter_.may_select_from(record.outline)) {
      continue;
    }

    std::shared_ptr<const format::Segment> segment;
    try {
      segment = load(position);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::damaged) {
        throw;
      }
      if (record.offset != 0) {
        reporter_.archive_problem(error);
      }
      reporter_.archive_problem(lost_segment(record));
      continue;
    }

    if (const auto known = first_copy_faults_.find(position); known != first_copy_faults_.end()) {
      const Error& fault = known->second;
      const std::string subject = fault.code() == ErrorCode::system
                                      ? format::describe_frame(format::FrameType::catalog, record.number) + ": "
                                      : "";
      reporter_.archive_problem({fault.code(), subject + fault.what() + "; its copy stands in", fault.remedy()});
    }
    return segment;
  }
  return nullptr;
}

std::shared_ptr<const format::Segment> IndexedTraversal::load(std::size_t position) {
  if (!last_loaded_ || last_loaded_position_ != position) {
    std::shared_ptr<const format::Segment> used = std::exchange(last_loaded_, nullptr);
    if (loads_ahead_) {
      load_ahead_from(position);
      loaders_.submit([old = std::exchange(last_used_, std::move(used))](unsigned /*worker*/) {});
    }
    used.reset();

    auto loading = loading_.extract(position);
    IndexedArchive::LoadedSegment loaded = loading ? loading.mapped().get() : archive_.load_segment(position);
    if (loaded.first_copy_damage) {
      first_copy_faults_.emplace(position, *loaded.first_copy_damage);
    }

    last_loaded_ = std::make_shared<const format::Segment>(std::move(loaded.segment));
    last_loaded_position_ = position;
  }
  return last_loaded_;
}

void IndexedTraversal::load_ahead_from(std::size_t position) {
  next_to_load_ = std::max(next_to_load_, position + 1);
  for (; next_to_load_ < archive_.segments().size() && loading_.size() <= max_segments_ahead; ++next_to_load_) {
    if (filter_.may_select_from(archive_.segments()[next_to_load_].outline)) {
      const auto load = [this, next = next_to_load_](unsigned /*worker*/) { return archive_.load_segment(next); };
      loading_.emplace(next_to_load_, loaders_.submit(load));
    }
  }
}

format::Piece IndexedTraversal::link_target(const Entry& link, std::uint64_t start_bytes) {
  return lookup_.piece_at(lookup_.resolve(link), start_bytes);
}

}  // namespace coffret::catalog

#include "catalog/indexed_traversal.hpp"

namespace coffret::catalog {

IndexedTraversal::IndexedTraversal(IndexedArchive& archive, Lookup& lookup, PathFilter& filter,
                                   const Reporter& reporter)
    : archive_{archive}, lookup_{lookup}, filter_{filter}, reporter_{reporter} {
  // The traversal itself reports any damage, if the segment matters.
  for (std::size_t position = 0; position < archive.segments().size(); ++position) {
    if (filter.may_learn_from(archive.segments()[position].outline)) {
      frames::survives([&] { filter.learn_from(*load(position)); });
    }
  }
}

void IndexedTraversal::look_ahead(Preview preview) {
  for (std::size_t position = 0; position < archive_.segments().size(); ++position) {
    reporter_.check_cancelled();
    if (filter_.may_select_from(archive_.segments()[position].outline)) {
      frames::survives([&] { preview(*load(position), false); });
    }
  }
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
    last_loaded_.reset();
    IndexedArchive::LoadedSegment loaded = archive_.load_segment(position);
    if (loaded.first_copy_damage) {
      first_copy_faults_.emplace(position, *loaded.first_copy_damage);
    }

    last_loaded_ = std::make_shared<const format::Segment>(std::move(loaded.segment));
    last_loaded_position_ = position;
  }
  return last_loaded_;
}

format::Piece IndexedTraversal::link_target(const Entry& link, std::uint64_t start_bytes) {
  return lookup_.piece_at(lookup_.resolve(link), start_bytes);
}

}  // namespace coffret::catalog

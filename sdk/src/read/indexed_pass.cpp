#include "read/indexed_pass.hpp"

namespace coffret::read {

IndexedPass::IndexedPass(IndexedArchive& archive, Lookup& lookup, PathFilter& filter, const Reporter& reporter)
    : archive_{archive},
      lookup_{lookup},
      filter_{filter},
      reporter_{reporter},
      foreseen_faults_(archive.segments().size()) {
  for (std::size_t position = 0; position < archive.segments().size(); ++position) {
    try {
      if (filter.may_learn_from(archive.segments()[position].outline)) {
        filter.learn_from(archive.load_segment(position).segment);
      }
    } catch (const Error& error) {
      // The pass itself reports the damage, if the segment matters.
      if (error.code() != ErrorCode::damaged) {
        throw;
      }
    }
  }
}

void IndexedPass::look_ahead(Preview preview) {
  for (std::size_t position = 0; position < archive_.segments().size(); ++position) {
    reporter_.check_cancelled();
    if (filter_.may_select_from(archive_.segments()[position].outline)) {
      survives([&] {
        IndexedArchive::LoadedSegment loaded = archive_.load_segment(position);
        preview(loaded.segment, false);
        foreseen_faults_[position] = std::move(loaded.first_copy_damage);
      });
    }
  }
}

std::shared_ptr<const format::Segment> IndexedPass::next_segment() {
  while (next_position_ < archive_.segments().size()) {
    const std::size_t position = next_position_++;
    const format::SegmentRecord& record = archive_.segments()[position];
    if (!filter_.may_select_from(record.outline)) {
      continue;
    }

    IndexedArchive::LoadedSegment loaded;
    try {
      loaded = archive_.load_segment(position);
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

    // A disk that has failed once is worth a word, even if it does not fail again.
    if (const auto& fault = loaded.first_copy_damage ? loaded.first_copy_damage : foreseen_faults_[position]) {
      const std::string subject = fault->code() == ErrorCode::system
                                      ? format::describe_frame(format::FrameType::catalog, record.number) + ": "
                                      : "";
      reporter_.archive_problem({fault->code(), subject + fault->what() + "; its copy stands in"});
    }
    return std::make_shared<const format::Segment>(std::move(loaded.segment));
  }
  return nullptr;
}

BlockHandle IndexedPass::block(format::BlockNumber number) {
  return {[archive = &archive_, number] { return std::make_shared<const format::Frame>(archive->load_block(number)); }};
}

format::Piece IndexedPass::link_target(const Entry& link, std::uint64_t start_bytes) {
  return lookup_.piece_at(lookup_.resolve(link), start_bytes);
}

}  // namespace coffret::read

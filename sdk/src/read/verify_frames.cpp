#include "read/verify_frames.hpp"

#include "format/header.hpp"
#include "read/frame_file.hpp"

#include <algorithm>
#include <map>

namespace coffret::read {
namespace {

using format::FrameType;

class FrameTest {
 public:
  FrameTest(IndexedArchive& archive, std::vector<format::BlockNumber> read_blocks, const Reporter& reporter)
      : archive_{archive}, index_{archive.layout().index}, read_blocks_{std::move(read_blocks)}, reporter_{reporter} {}

  void run() {
    const std::uint64_t end = archive_.layout().end_bytes;
    for (std::uint64_t position = format::Header::size_bytes; position < end;) {
      reporter_.check_cancelled();
      const std::optional<FoundFrame> found = search_frame_in_place(archive_.source(), position);
      if (!found || found->position != position) {
        is_intact_ = false;
        reporter_.archive_problem(damaged_range(position, found ? found->position : end));
      }
      if (!found) {
        break;
      }

      test(*found);
      position = found->end();
    }

    if (is_intact_ && archive_.layout().version_number == 1 && !has_met_what_is_listed()) {
      reporter_.archive_problem({ErrorCode::damaged, "the index does not match the frames before it"});
    }
  }

 private:
  void test(const FoundFrame& found) {
    const format::FrameHeader& header = found.header;
    try {
      const bool is_listed = take_from_index(header);
      has_met_unlisted_ = has_met_unlisted_ || !is_listed;

      if (is_listed && header.type == FrameType::block &&
          std::binary_search(read_blocks_.begin(), read_blocks_.end(), header.number)) {
        read_blocks_met_ += 1;
      } else {
        read_frame(archive_.source(), found);
      }
    } catch (const Error& error) {
      if (error.code() != ErrorCode::damaged) {
        throw;
      }
      if (std::exchange(is_intact_, false) || header.type != FrameType::block) {
        reporter_.archive_problem(error);
      }
    }
  }

  /// Whether the frame is the next of its type in the index.
  bool take_from_index(const format::FrameHeader& header) {
    const std::size_t row = counts_[header.type]++;
    const std::size_t segments_met = counts_[FrameType::catalog];
    const format::SegmentRecord* segment =
        segments_met > 0 && segments_met <= index_.segments.size() ? &index_.segments[segments_met - 1] : nullptr;

    switch (header.type) {
      case FrameType::dictionary:
        return row < index_.dictionary_offsets.size() && index_.dictionary_offsets[row] == header.offset;
      case FrameType::block:
        return archive_.block_position(header.number) == header.offset;
      case FrameType::catalog:
        return segment != nullptr && segment->offset == header.offset;
      case FrameType::catalog_copy:
        return segment != nullptr && segment->copy_offset == header.offset && segment->number == header.number;
      case FrameType::block_map:
        return row < index_.block_maps.size() &&
               index_.block_maps[row] == format::BlockMapRecord{header.number, header.offset};
      case FrameType::index:
      case FrameType::commit:
        return row == 0;
      default:
        return true;
    }
  }

  bool has_met_what_is_listed() {
    const std::size_t copies = std::count_if(index_.segments.begin(), index_.segments.end(),
                                             [](const auto& record) { return record.copy_offset != 0; });

    return !has_met_unlisted_ && read_blocks_met_ == read_blocks_.size() &&
           counts_[FrameType::dictionary] == index_.dictionary_offsets.size() &&
           counts_[FrameType::catalog] == index_.segments.size() && counts_[FrameType::catalog_copy] == copies &&
           counts_[FrameType::block_map] == index_.block_maps.size() && counts_[FrameType::index] == 1 &&
           counts_[FrameType::commit] == 1;
  }

  IndexedArchive& archive_;
  const format::Index& index_;
  std::vector<format::BlockNumber> read_blocks_;
  const Reporter& reporter_;

  std::map<FrameType, std::size_t> counts_;
  std::size_t read_blocks_met_ = 0;
  bool has_met_unlisted_ = false;
  bool is_intact_ = true;
};

}  // namespace

void verify_frames(IndexedArchive& archive, std::vector<format::BlockNumber> read_blocks, const Reporter& reporter) {
  FrameTest{archive, std::move(read_blocks), reporter}.run();
}

}  // namespace coffret::read

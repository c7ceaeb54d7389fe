#include "read/verify_frames.hpp"

#include "read/frame_walk.hpp"
#include "read/stretch_check.hpp"
#include "read/unsealed_frames.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace coffret::read {
namespace {

using format::FrameType;

/// Ticks off the frames of one version against what its index says that it added.
class IndexChecklist {
 public:
  explicit IndexChecklist(Layout layout) : index_{std::move(layout.index)} {
    const std::uint64_t start = layout.commit.start_offset;
    if (layout.commit.version_number() > 1) {
      std::erase_if(index_.dictionary_offsets, [start](std::uint64_t offset) { return offset < start; });
      std::erase_if(index_.segments, [start](const auto& record) { return record.offset < start; });
      std::erase_if(index_.block_maps, [start](const auto& record) { return record.offset < start; });
    }
  }

  void tick(const format::FrameHeader& header) {
    has_met_unlisted_ = !is_next_of_its_type(header) || has_met_unlisted_;
  }

  bool is_complete() {
    const std::size_t copies = std::count_if(index_.segments.begin(), index_.segments.end(),
                                             [](const auto& record) { return record.copy_offset != 0; });

    return !has_met_unlisted_ && counts_[FrameType::dictionary] == index_.dictionary_offsets.size() &&
           counts_[FrameType::catalog] == index_.segments.size() && counts_[FrameType::catalog_copy] == copies &&
           counts_[FrameType::block_map] == index_.block_maps.size() && counts_[FrameType::index] == 1 &&
           counts_[FrameType::commit] == 1;
  }

 private:
  bool is_next_of_its_type(const format::FrameHeader& header) {
    const std::size_t row = counts_[header.type]++;
    const std::size_t segments_met = counts_[FrameType::catalog];
    const format::SegmentRecord* segment =
        segments_met > 0 && segments_met <= index_.segments.size() ? &index_.segments[segments_met - 1] : nullptr;

    switch (header.type) {
      case FrameType::dictionary:
        return row < index_.dictionary_offsets.size() && index_.dictionary_offsets[row] == header.offset;
      case FrameType::catalog:
        return segment != nullptr && segment->offset == header.offset;
      case FrameType::catalog_copy:
        return segment != nullptr && segment->copy_offset == header.offset && segment->number == header.number;
      case FrameType::block_map:
        return row < index_.block_maps.size() &&
               index_.block_maps[row] == format::BlockMapRecord{header.number, header.offset};
      default:
        return true;
    }
  }

  format::Index index_;
  std::map<FrameType, std::size_t> counts_;
  bool has_met_unlisted_ = false;
};

format::Segment without_digests(format::Segment segment) {
  for (format::Piece& piece : segment.pieces) {
    for (format::Extent& extent : piece.extents) {
      if (extent.chunk) {
        extent.chunk->digest.reset();
      }
    }
  }
  return segment;
}

class FrameTest {
 public:
  FrameTest(IndexedArchive& archive, std::vector<format::BlockNumber> read_blocks, const Reporter& reporter)
      : archive_{archive},
        read_blocks_{std::move(read_blocks)},
        reporter_{reporter},
        decoder_{archive.access().codecs},
        stretches_{format::Header::read(read_start(archive.source())).reach_bytes} {}

  bool run() {
    std::uint64_t start = format::Header::size_bytes;
    for (const FoundCommit& commit : find_commits(archive_.source(), archive_.layout().commit)) {
      test_version(std::exchange(start, commit.end()), commit);
    }

    if (is_intact_ && (!agrees_with_indexes_ || read_blocks_met_ != read_blocks_.size())) {
      report({ErrorCode::damaged, "the index does not match the frames before it"});
    }
    if (is_intact_ && !stretches_.holds()) {
      report({ErrorCode::damaged, "a catalog segment is out of order, or uses a block that is out of its reach"});
    }
    return is_intact_;
  }

 private:
  void test_version(std::uint64_t start, const FoundCommit& commit) {
    // If the index cannot be had, the walk finds out why.
    std::optional<IndexChecklist> checklist;
    survives([&] { checklist.emplace(read_layout(archive_.access(), commit)); });

    UnsealedFrames unsealed;
    const bool is_whole = walk_version(archive_.source(), start, commit, reporter_, [&](const FoundFrame& found) {
      if (checklist) {
        checklist->tick(found.header);
      }
      unsealed.count(found.header);
      if (commit.version_number() == 1 && found.header.type == FrameType::block) {
        stretches_.meet_block(found.header);
      }
      test(found, commit.version_number());
    });

    is_intact_ = is_intact_ && is_whole;
    agrees_with_indexes_ = agrees_with_indexes_ && checklist && checklist->is_complete() &&
                           unsealed.agree_with(commit, commit.version_number(), recovery_bytes_);
    recovery_bytes_ = commit.recovery_bytes;
  }

  void test(const FoundFrame& found, std::uint32_t version) {
    const format::FrameHeader& header = found.header;
    try {
      if (header.type != FrameType::block || !is_read_block(header)) {
        decode(archive_.read(found), version);
      }
    } catch (const codec::MissingCodec& missing) {
      if (missing_codecs_.insert(missing.need()).second) {
        reporter_.archive_problem(missing);
      }
    } catch (const Error& error) {
      if (error.code() != ErrorCode::damaged && error.code() != ErrorCode::codec_failed) {
        throw;
      }
      if (is_intact_ || header.type != FrameType::block) {
        report(error);
      }
    }
  }

  bool is_read_block(const format::FrameHeader& header) {
    const bool is_listed = archive_.block_position(header.number) == header.offset;
    agrees_with_indexes_ = agrees_with_indexes_ && is_listed;

    const bool is_read = is_listed && std::binary_search(read_blocks_.begin(), read_blocks_.end(), header.number);
    read_blocks_met_ += is_read ? 1 : 0;
    return is_read;
  }

  void decode(const format::Frame& frame, std::uint32_t version) {
    if (frame.header.type == FrameType::block) {
      decoder_.decode(frame, room_);
    } else if (frame.header.type == FrameType::catalog) {
      test_segment(frame, version);
    } else if (frame.header.type == FrameType::catalog_copy && is_intact_ && segment_ &&
               without_digests(decoder_.parse<format::Segment>(frame)).pieces != segment_->pieces) {
      frame.header.refuse("differs from its segment");
    }
  }

  void test_segment(const format::Frame& frame, std::uint32_t version) {
    segment_.reset();
    const auto parse = [&] { segment_ = without_digests(decoder_.parse<format::Segment>(frame)); };

    // With a single version, the test of the entries has named any fault in it already.
    if (archive_.layout().commit.version_number() == 1) {
      survives(parse);
    } else {
      parse();
    }

    if (version == 1 && segment_) {
      stretches_.meet_segment(frame.header.number, *segment_);
    }
  }

  void report(const Error& error) {
    is_intact_ = false;
    reporter_.archive_problem(error);
  }

  IndexedArchive& archive_;
  std::vector<format::BlockNumber> read_blocks_;
  const Reporter& reporter_;
  codec::PayloadDecoder decoder_;
  Buffer room_;
  StretchCheck stretches_;
  std::optional<format::Segment> segment_;  ///< the last one met, without its digests

  std::set<std::string> missing_codecs_;
  std::uint64_t recovery_bytes_ = 0;  // of the versions so far
  std::size_t read_blocks_met_ = 0;
  bool agrees_with_indexes_ = true;
  bool is_intact_ = true;
};

}  // namespace

bool verify_frames(IndexedArchive& archive, std::vector<format::BlockNumber> read_blocks, const Reporter& reporter) {
  return FrameTest{archive, std::move(read_blocks), reporter}.run();
}

}  // namespace coffret::read

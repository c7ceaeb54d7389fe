// Rebuilds the index from whatever frames survive (container.md, "Salvage").
#include "read/survivors.hpp"

#include "codec/payload_decoder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

namespace coffret::read {
namespace {

using format::FrameType;

class IndexRebuilder {
 public:
  IndexRebuilder(const ArchiveAccess& access, bool is_guess)
      : access_{access}, decoder_{access.codecs}, is_guess_{is_guess} {}

  void add(const FoundFrame& found) {
    found.header.check_readable();

    if (std::exchange(shift_, found.shift()) != found.shift()) {
      first_block_at_shift_.reset();
    }

    const std::uint32_t number = found.header.number;
    switch (found.header.type) {
      case FrameType::codec:
        add_codec(access_.read(found));
        break;
      case FrameType::dictionary:
        add_dictionary(number, found.position);
        break;
      case FrameType::block:
        layout_.block_positions[number] = found.position;
        first_block_at_shift_ = first_block_at_shift_.value_or(number);
        break;
      case FrameType::catalog:
      case FrameType::catalog_copy:
        add_segment(found);
        break;
      case FrameType::index:
        add_index(decoder_.parse<format::Index>(access_.read(found)));
        indexed_version_ = number;
        break;
      case FrameType::commit:
        layout_.commit = FoundCommit::of(access_.read(found));
        break;
      default:
        break;
    }
  }

  /// The segments that the last index lists, and then those that came after it.
  Layout finish(std::uint32_t version_number, const Reporter& reporter) {
    std::uint64_t expected = layout_.index.next_segment;
    for (format::SegmentRecord& listed : layout_.index.segments) {
      const auto scanned = segments_.extract(listed.number);
      expected = std::max(expected, listed.number + std::uint64_t{1});
      listed = scanned ? scanned.mapped() : format::SegmentRecord{.number = listed.number, .outline = listed.outline};
    }

    for (auto& [number, record] : segments_) {
      if (number > expected) {
        reporter.archive_problem(
            {ErrorCode::damaged,
             fmt::format("catalog segments {} to {} are lost, with their entries", expected, number - 1)});
      }
      if (number >= expected) {
        expected = number + std::uint64_t{1};
        layout_.index.segments.push_back(std::move(record));
      }
    }

    if (version_number > 1 && indexed_version_ != version_number) {
      reporter.notice(fmt::format(
          "version {} has no index, so its entries are laid over the earlier ones, and those that it deleted are back",
          version_number));
    }

    layout_.commit.header.number = version_number;
    layout_.index.sessions.clear();
    layout_.is_salvaged = true;
    return std::move(layout_);
  }

 private:
  void add_codec(const format::Frame& frame) {
    format::ByteReader in{frame.payload.view()};
    layout_.index.codecs.push_back(format::CodecRecord::read(in));
  }

  void add_dictionary(std::uint32_t number, std::uint64_t position) {
    std::vector<std::uint64_t>& offsets = layout_.index.dictionary_offsets;
    if (number >= 1 && number <= format::max_dictionaries) {
      offsets.resize(std::max<std::size_t>(offsets.size(), number));
      offsets[number - 1] = position;
    }
  }

  void add_segment(const FoundFrame& found) {
    const std::uint32_t number = found.header.number;
    const bool is_copy = found.header.type == FrameType::catalog_copy;
    if (!is_copy || !segments_.contains(number)) {
      const auto segment = decoder_.parse<format::Segment>(access_.read(found));
      segments_[number] = {.number = number, .outline = format::SegmentOutline::of(segment)};
      segment_count_.add(segments_[number].outline);

      if (const std::optional<format::BlockNumber> first = claim_blocks(segment); first && is_copy && is_guess_) {
        drop_blocks_at_other_shifts(*first);
      }
    }
    (is_copy ? segments_[number].copy_offset : segments_[number].offset) = found.position;
  }

  /// The first of the segment's blocks that no earlier segment has referred to.
  std::optional<format::BlockNumber> claim_blocks(const format::Segment& segment) {
    const std::uint64_t first_unclaimed = first_unclaimed_block_;
    std::optional<format::BlockNumber> first;

    segment.for_each_chunk([&](const format::Extent& extent) {
      if (const format::BlockNumber block = extent.chunk->block; block >= first_unclaimed) {
        first = std::min(first.value_or(block), block);
        first_unclaimed_block_ = std::max(first_unclaimed_block_, block + std::uint64_t{1});
      }
    });
    return first;
  }

  /// A copy has no digests, so nothing would show that a block is another archive's.
  void drop_blocks_at_other_shifts(format::BlockNumber first) {
    auto& positions = layout_.block_positions;
    positions.erase(positions.lower_bound(first), first_block_at_shift_
                                                      ? positions.lower_bound(std::max(first, *first_block_at_shift_))
                                                      : positions.end());
  }

  /// An index that survives still names the codecs, says which segments count, and outlines those that are lost.
  void add_index(format::Index index) {
    index.block_maps.clear();
    index.dictionary_offsets = layout_.index.dictionary_offsets;
    layout_.index = std::move(index);
  }

  ArchiveAccess access_;
  codec::PayloadDecoder decoder_;
  bool is_guess_;

  std::map<std::uint32_t, format::SegmentRecord> segments_;
  format::SegmentRecordCount segment_count_;
  Layout layout_;
  std::uint32_t indexed_version_ = 0;
  std::uint64_t first_unclaimed_block_ = 0;

  std::int64_t shift_ = 0;  // of the last frame
  std::optional<format::BlockNumber> first_block_at_shift_;
};

}  // namespace

Layout salvage_layout(const ArchiveAccess& access, const Survivors& survivors, std::uint32_t version_number,
                      const Reporter& reporter) {
  // The version ends where the next one that is known takes over.
  const auto later = std::ranges::upper_bound(survivors.commits, version_number, {}, &FoundCommit::version_number);
  IndexRebuilder rebuilder{access, survivors.is_guess};

  for (const FoundFrame& frame : survivors.frames) {
    reporter.check_cancelled();
    const format::FrameHeader& header = frame.header;
    const bool is_last_of_version = header.type == FrameType::commit && header.number == version_number;
    if ((later != survivors.commits.end() && header.offset >= later->start_offset) ||
        (header.type == FrameType::index && header.number > version_number &&
         version_number < survivors.last_version_number())) {
      break;
    }

    if (!survives([&] { rebuilder.add(frame); })) {
      reporter.archive_problem({ErrorCode::damaged, header.describe() + " is not valid"});
    }
    if (is_last_of_version) {
      break;
    }
  }
  return rebuilder.finish(version_number, reporter);
}

}  // namespace coffret::read

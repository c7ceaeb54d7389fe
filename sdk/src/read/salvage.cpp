// Rebuilds the index from whatever frames survive (container.md, "Salvage").
#include "read/layout.hpp"

#include "codec/payload_decoder.hpp"
#include "format/commit.hpp"
#include "format/header.hpp"
#include "read/surviving_index.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

namespace coffret::read {
namespace {

using format::FrameType;

/// Runs `action`, and returns false if it meets damage.
template <class Action>
bool survives(Action&& action) {
  try {
    action();
    return true;
  } catch (const Error& error) {
    if (error.code() != ErrorCode::damaged) {
      throw;
    }
    return false;
  }
}

struct Survivors {
  std::vector<FoundFrame> frames;
  bool is_guess = false;  ///< no index has confirmed that they are the archive's own
};

Survivors find_survivors(const RandomAccessSource& source, codec::ArchiveCodecs& codecs, const Reporter& reporter) {
  std::vector<Run> runs = scan_runs(source, reporter);
  codec::PayloadDecoder decoder{codecs};

  std::optional<SurvivingIndex> index = SurvivingIndex::find(runs, source, decoder);
  if (index) {
    std::erase_if(runs, [&](const Run& run) { return !index->agrees_with(run); });
  } else {
    runs = runs_in_sequence(std::move(runs));
  }

  Survivors survivors{.is_guess = !index};
  for (const Run& run : runs) {
    std::copy_if(run.begin(), run.end(), std::back_inserter(survivors.frames),
                 [](const ScannedFrame& frame) { return frame.has_intact_payload; });
  }
  return survivors;
}

void report_gaps(const std::vector<FoundFrame>& frames, bool has_header, std::uint64_t size, const Reporter& reporter) {
  std::uint64_t expected = has_header ? format::Header::size_bytes : 0;
  std::int64_t shift = 0;
  for (const FoundFrame& frame : frames) {
    if (frame.position > expected) {
      reporter.archive_problem(damaged_range(expected, frame.position));
    } else if (frame.shift() != shift) {
      reporter.archive_problem(
          {ErrorCode::damaged, fmt::format("bytes are missing or repeated before byte {}", frame.position)});
    }
    expected = frame.end();
    shift = frame.shift();
  }

  if (frames.empty() || frames.back().header.type != FrameType::commit) {
    reporter.archive_problem(
        {ErrorCode::damaged, fmt::format("the archive is truncated or damaged from byte {} on, and "
                                         "any entries that began after that are lost",
                                         expected)});
  } else if (expected < size) {
    reporter.archive_problem(trailing_bytes(size - expected));
  }
}

class IndexRebuilder {
 public:
  IndexRebuilder(const RandomAccessSource& source, codec::ArchiveCodecs& codecs, bool is_guess)
      : source_{source}, decoder_{codecs}, is_guess_{is_guess} {}

  void add(const FoundFrame& found) {
    found.header.check_readable();

    if (std::exchange(shift_, found.shift()) != found.shift()) {
      first_block_at_shift_.reset();
    }

    const std::uint32_t number = found.header.number;
    switch (found.header.type) {
      case FrameType::codec:
        add_codec(read_frame(source_, found));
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
        add_index(decoder_.parse<format::Index>(read_frame(source_, found)));
        break;
      case FrameType::commit:
        // If the header is gone, only this tells which features the archive needs.
        format::Commit::read(read_frame(source_, found));
        break;
      default:
        break;
    }
  }

  Layout finish(const Reporter& reporter) {
    std::uint32_t expected = 0;
    for (auto& [number, record] : segments_) {
      if (number != expected) {
        reporter.archive_problem(
            {ErrorCode::damaged,
             fmt::format("catalog segments {} to {} are lost, with their entries", expected, number - 1)});
      }
      expected = number + 1;
      layout_.index.segments.push_back(std::move(record));
    }

    layout_.is_salvaged = true;
    layout_.end_bytes = source_.size();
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
      const auto segment = decoder_.parse<format::Segment>(read_frame(source_, found));
      segments_[number] = {.number = number, .outline = format::SegmentOutline::of(segment)};
      segment_count_.add(segments_[number].outline);

      if (const std::optional<format::BlockRange> blocks = segment.blocks(); blocks && is_copy && is_guess_) {
        drop_blocks_at_other_shifts(blocks->first);
      }
    }
    (is_copy ? segments_[number].copy_offset : segments_[number].offset) = found.position;
  }

  /// A copy has no digests, so nothing would show that a block is another archive's.
  void drop_blocks_at_other_shifts(format::BlockNumber first) {
    auto& positions = layout_.block_positions;
    positions.erase(positions.lower_bound(first), first_block_at_shift_
                                                      ? positions.lower_bound(std::max(first, *first_block_at_shift_))
                                                      : positions.end());
  }

  /// An index that survives still names the codecs, and outlines the segments that do not survive.
  void add_index(format::Index index) {
    for (format::SegmentRecord& record : index.segments) {
      if (!segments_.contains(record.number)) {
        segment_count_.add(record.outline);
        segments_[record.number] = {.number = record.number, .outline = std::move(record.outline)};
      }
    }

    index.segments.clear();
    index.block_maps.clear();
    index.dictionary_offsets = layout_.index.dictionary_offsets;
    layout_.index = std::move(index);
  }

  const RandomAccessSource& source_;
  codec::PayloadDecoder decoder_;
  bool is_guess_;

  std::map<std::uint32_t, format::SegmentRecord> segments_;
  format::SegmentRecordCount segment_count_;
  Layout layout_;

  std::int64_t shift_ = 0;  // of the last frame
  std::optional<format::BlockNumber> first_block_at_shift_;
};

}  // namespace

Layout salvage_layout(const RandomAccessSource& source, codec::ArchiveCodecs& codecs, const Reporter& reporter) {
  const Bytes start = read_start(source);
  const bool has_header = format::Header::has_magic(start) && survives([&] { format::Header::read(start); });

  const Survivors survivors = find_survivors(source, codecs, reporter);
  const std::vector<FoundFrame>& frames = survivors.frames;
  if (frames.empty() && !format::Header::has_magic(start)) {
    throw Error{ErrorCode::not_an_archive, "not a Coffret archive, nor any part of one"};
  }
  report_gaps(frames, has_header, source.size(), reporter);

  IndexRebuilder rebuilder{source, codecs, survivors.is_guess};
  for (const FoundFrame& frame : frames) {
    reporter.check_cancelled();
    if (!survives([&] { rebuilder.add(frame); })) {
      reporter.archive_problem({ErrorCode::damaged, frame.header.describe() + " is not valid"});
    }
  }
  return rebuilder.finish(reporter);
}

}  // namespace coffret::read

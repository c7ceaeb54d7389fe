// Rebuilds the index from whatever frames survive (container.md, "Salvage").
#include "read/layout.hpp"

#include "codec/payload_decoder.hpp"
#include "format/header.hpp"
#include "read/frame_file.hpp"
#include "read/pass.hpp"

#include <fmt/core.h>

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

/// How far a frame lies before its own offset: the number of bytes lost ahead of it, less those added.
std::int64_t shift_of(const FoundFrame& frame) {
  return static_cast<std::int64_t>(frame.header.offset - frame.position);
}

/// Whole frames that follow each other with the same shift.
using Run = std::vector<FoundFrame>;

std::vector<Run> scan_runs(const RandomAccessSource& source, const Reporter& reporter) {
  std::vector<Run> runs;
  for (std::optional<FoundFrame> found = search_frame(source, 0); found;) {
    reporter.check_cancelled();

    // The length of a damaged frame is not followed, since a part of the frame may be gone.
    if (!survives([&] { read_frame(source, *found); })) {
      found = search_frame(source, found->position + 1);
      continue;
    }

    if (runs.empty() || shift_of(runs.back().back()) != shift_of(*found)) {
      runs.emplace_back();
    }
    runs.back().push_back(*found);
    found = search_frame(source, found->end());
  }
  return runs;
}

/// Leaves out the frames of other archives, which come to light when the stored block around them is damaged.
Run own_frames(const std::vector<Run>& runs) {
  std::map<std::int64_t, std::size_t> last_run_with_shift;
  for (std::size_t position = 0; position < runs.size(); ++position) {
    last_run_with_shift[shift_of(runs[position].front())] = position;
  }

  Run own;
  std::int64_t shift = 0;
  for (std::size_t position = 0; position < runs.size(); ++position) {
    const Run& run = runs[position];
    const std::int64_t run_shift = shift_of(run.front());

    const bool old_shift_resumes = last_run_with_shift[shift] > position;
    const bool follows_on =
        own.empty() || run.front().header.offset >= own.back().header.offset + own.back().header.frame_bytes();
    const bool ends_the_archive = position + 1 == runs.size() && run.back().header.type == FrameType::commit;

    if (run_shift == shift || (!old_shift_resumes && follows_on && (run_shift > shift || ends_the_archive))) {
      own.insert(own.end(), run.begin(), run.end());
      shift = run_shift;
    }
  }
  return own;
}

void report_gaps(const Run& frames, bool has_header, std::uint64_t size, const Reporter& reporter) {
  std::uint64_t expected = has_header ? format::Header::size_bytes : 0;
  std::int64_t shift = 0;
  for (const FoundFrame& frame : frames) {
    if (frame.position > expected) {
      reporter.archive_problem(damaged_range(expected, frame.position));
    } else if (shift_of(frame) != shift) {
      reporter.archive_problem({ErrorCode::damaged, fmt::format("bytes are missing before byte {}", frame.position)});
    }
    expected = frame.end();
    shift = shift_of(frame);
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
  IndexRebuilder(const RandomAccessSource& source, codec::ArchiveCodecs& codecs) : source_{source}, decoder_{codecs} {}

  void add(const FoundFrame& found) {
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
        break;
      case FrameType::catalog:
      case FrameType::catalog_copy:
        add_segment(found);
        break;
      case FrameType::index:
        add_index(decoder_.parse<format::Index>(read_frame(source_, found)));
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
    }
    (is_copy ? segments_[number].copy_offset : segments_[number].offset) = found.position;
  }

  /// An index that survives still names the codecs, and outlines the segments that do not survive.
  void add_index(format::Index index) {
    for (format::SegmentRecord& record : index.segments) {
      segments_.try_emplace(record.number, format::SegmentRecord{.number = record.number, .outline = record.outline});
    }

    index.segments.clear();
    index.block_maps.clear();
    index.dictionary_offsets = layout_.index.dictionary_offsets;
    layout_.index = std::move(index);
  }

  const RandomAccessSource& source_;
  codec::PayloadDecoder decoder_;
  std::map<std::uint32_t, format::SegmentRecord> segments_;
  Layout layout_;
};

}  // namespace

Layout salvage_layout(const RandomAccessSource& source, codec::ArchiveCodecs& codecs, const Reporter& reporter) {
  const Bytes start = read_start(source);
  const bool has_header = format::Header::has_magic(start) && survives([&] { format::Header::read(start); });

  const Run frames = own_frames(scan_runs(source, reporter));
  if (frames.empty() && !format::Header::has_magic(start)) {
    throw Error{ErrorCode::not_an_archive, "not a Coffret archive, nor any part of one"};
  }
  report_gaps(frames, has_header, source.size(), reporter);

  IndexRebuilder rebuilder{source, codecs};
  for (const FoundFrame& frame : frames) {
    if (!survives([&] { rebuilder.add(frame); })) {
      reporter.archive_problem({ErrorCode::damaged, frame.header.describe() + " is not valid"});
    }
  }
  return rebuilder.finish(reporter);
}

}  // namespace coffret::read

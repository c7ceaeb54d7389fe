// The layout of one version, from whatever frames survive (damage.md).
#include "codec/payload_decoder.hpp"
#include "salvage/survivors.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::salvage {
namespace {

using format::FrameType;

/// Extends the index of an earlier version, or an empty one, by the frames that came after it.
class IndexRebuilder {
 public:
  IndexRebuilder(const catalog::ArchiveAccess& access, format::Index& index, const Reporter& reporter)
      : access_{access},
        decoder_{access.codecs},
        index_{index},
        reporter_{reporter},
        next_segment_{index.next_segment} {
    for (const format::SegmentRecord& record : index.segments) {
      segment_count_.add(record.outline);
      next_segment_ = std::max(next_segment_, record.number + std::uint64_t{1});
    }
  }

  void add(const frames::FoundFrame& found) {
    switch (found.header.type) {
      case FrameType::codec:
        add_codec(access_.read(found));
        break;
      case FrameType::features:
        format::Features::of_feature_frame(access_.read(found).payload.view());
        break;
      case FrameType::dictionary:
        add_dictionary(found.header.number, found.position);
        break;
      case FrameType::catalog:
      case FrameType::catalog_copy:
        add_segment(found);
        break;
      default:
        break;
    }
  }

 private:
  void add_codec(const format::Frame& frame) {
    format::ByteReader in{frame.payload.view()};
    index_.codecs.push_back(format::CodecRecord::read(in));
  }

  void add_dictionary(std::uint32_t number, std::uint64_t offset) {
    std::vector<std::uint64_t>& offsets = index_.dictionary_offsets;
    if (number >= 1 && number <= format::max_dictionaries) {
      offsets.resize(std::max<std::size_t>(offsets.size(), number));
      offsets[number - 1] = offset;
    }
  }

  void add_segment(const frames::FoundFrame& found) {
    const std::uint32_t number = found.header.number;
    const bool is_copy = found.header.type == FrameType::catalog_copy;

    if (number >= next_segment_) {
      const auto outline = format::SegmentOutline::of(decoder_.parse<format::Segment>(access_.read(found)));
      if (number > next_segment_) {
        reporter_.archive_problem(
            {ErrorCode::damaged,
             fmt::format("catalog segments {} to {} are lost, with their entries", next_segment_, number - 1)});
      }

      segment_count_.add(outline);
      index_.segments.push_back({.number = number, .offset = is_copy ? 0 : found.position, .outline = outline});
      next_segment_ = number + std::uint64_t{1};
    }

    if (is_copy && !index_.segments.empty() && index_.segments.back().number == number) {
      index_.segments.back().copy_offset = found.position;
    }
  }

  const catalog::ArchiveAccess& access_;
  codec::PayloadDecoder decoder_;
  format::Index& index_;
  const Reporter& reporter_;
  format::SegmentRecordCount segment_count_;
  std::uint64_t next_segment_;
};

/// As far as is known, where the frames of this version end.
std::uint64_t end_of_version(const Survivors& survivors, std::uint32_t number) {
  std::uint64_t end = std::numeric_limits<std::uint64_t>::max();

  const auto commit = std::ranges::lower_bound(survivors.commits, number, {}, &frames::FoundCommit::version_number);
  if (commit != survivors.commits.end()) {
    end = commit->version_number() == number ? commit->end() : commit->start_offset;
  }
  if (const auto index = survivors.indexes.lower_bound(number); index != survivors.indexes.end()) {
    end = std::min(end, index->second.end());
  }
  return end;
}

bool survives_or_report(const frames::FoundFrame& frame, const Reporter& reporter, const std::function<void()>& use) {
  const bool is_valid = frames::survives(use);
  if (!is_valid) {
    reporter.archive_problem({ErrorCode::damaged, frame.header.describe() + " is not valid"});
  }
  return is_valid;
}

/// Reads the last valid index up to this version's. The result is its frame, or null if there is none.
const frames::FoundFrame* read_last_index(const catalog::ArchiveAccess& access, const Survivors& survivors,
                                          std::uint32_t number, format::Index& index, const Reporter& reporter) {
  codec::PayloadDecoder decoder{access.codecs};
  for (auto each = std::make_reverse_iterator(survivors.indexes.upper_bound(number)); each != survivors.indexes.rend();
       ++each) {
    const frames::FoundFrame& frame = each->second;
    if (survives_or_report(frame, reporter, [&] { index = decoder.parse<format::Index>(access.read(frame)); })) {
      return &frame;
    }
  }
  return nullptr;
}

/// Most entries are the same from version to version.
void point_to_version_before(const Survivors& survivors, const catalog::Layout& layout, const Reporter& reporter) {
  const auto is_left = [&survivors](std::uint64_t offset) {
    return std::ranges::binary_search(survivors.frames, offset, {}, &frames::FoundFrame::position);
  };
  const auto is_lost = [&](const format::SegmentRecord& record) {
    return record.offset >= layout.commit.start_offset && !is_left(record.offset) && !is_left(record.copy_offset);
  };

  const std::uint32_t number = layout.commit.version_number();
  if (number > 1 && std::ranges::any_of(layout.index.segments, is_lost)) {
    reporter.warning(fmt::format("version {} has lost entries that an earlier one may still have", number),
                     {Remedy::read_version, number - 1});
  }
}

}  // namespace

catalog::Layout salvage_layout(const catalog::ArchiveAccess& access, const Survivors& survivors,
                               std::uint32_t version_number, const Reporter& reporter) {
  const std::uint64_t end = end_of_version(survivors, version_number);
  if (survivors.first_unreadable && survivors.first_unreadable->offset < end) {
    survivors.first_unreadable->check_readable();
  }

  catalog::Layout layout{.salvaged_blocks = survivors.block_offsets};
  const auto commit =
      std::ranges::lower_bound(survivors.commits, version_number, {}, &frames::FoundCommit::version_number);
  if (commit != survivors.commits.end() && commit->version_number() == version_number) {
    const frames::FoundFrame frame{commit->header.offset, commit->header};
    survives_or_report(frame, reporter, [&] { layout.commit = frames::FoundCommit::of(access.read(frame)); });
  }
  layout.commit.header.number = version_number;

  const frames::FoundFrame* index = read_last_index(access, survivors, version_number, layout.index, reporter);
  if (index != nullptr && index->header.number == version_number) {
    point_to_version_before(survivors, layout, reporter);
    return layout;
  }

  const char* const consequence =
      version_number == 1
          ? "entries may be missing that cannot be named"
          : "its entries are laid over the earlier ones: those that it deleted are back, and some may be "
            "missing or out of date";
  reporter.archive_problem(
      {ErrorCode::damaged, fmt::format("version {} has no index, so {}", version_number, consequence)});

  // The sessions of the frames after that index are not known.
  layout.index.sessions.clear();

  IndexRebuilder rebuilder{access, layout.index, reporter};
  const std::uint64_t start = index != nullptr ? index->end() : 0;
  for (auto frame = std::ranges::lower_bound(survivors.frames, start, {}, &frames::FoundFrame::position);
       frame != survivors.frames.end() && frame->position < end; ++frame) {
    reporter.check_cancelled();
    survives_or_report(*frame, reporter, [&] { rebuilder.add(*frame); });
  }
  return layout;
}

}  // namespace coffret::salvage

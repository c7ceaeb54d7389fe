#include "salvage/own_frames.hpp"

#include "salvage/frame_map.hpp"

#include <algorithm>
#include <list>
#include <tuple>

namespace coffret::salvage {
namespace {

using format::FrameType;
using Likeness = FrameMap::Likeness;

/// What a lost block is taken to hold at most, unless a larger one is seen.
constexpr std::uint64_t default_block_bytes = 4 * format::mebibyte;

/// The frames that have one shift. They moved together, so they are of one archive.
struct Fragment {
  std::vector<const ScannedFrame*> frames;  ///< by position
  FrameMap map;

  const ScannedFrame& first() const { return *frames.front(); }
  const ScannedFrame& last() const { return *frames.back(); }
  std::int64_t shift() const { return first().shift(); }

  bool has(FrameType type) const {
    return std::ranges::any_of(frames, [type](const ScannedFrame* frame) { return frame->header.type == type; });
  }

  std::uint64_t start() const { return first().position; }
  std::uint64_t end() const {
    return last().has_intact_payload ? last().end() : last().position + format::FrameHeader::size_bytes;
  }
};

/// Whether `second` starts at the very offset at which `first` ends, and that is not so in every archive.
bool is_continued_by(const ScannedFrame& first, const ScannedFrame& second) {
  return first.stated_end() == second.header.offset && !format::is_commonplace(first.header.type);
}

class FragmentChoice {
 public:
  FragmentChoice(const FrameScan& scan, const RandomAccessSource& source, codec::PayloadDecoder& decoder,
                 std::list<Fragment> fragments)
      : scan_{scan}, source_{source}, decoder_{decoder}, pending_{std::move(fragments)} {
    for (const ScannedFrame& frame : scan.frames) {
      if (frame.header.type == FrameType::block) {
        max_block_bytes_ = std::max<std::uint64_t>(max_block_bytes_, frame.header.stored_bytes);
      }
    }
  }

  OwnFrames run() {
    const auto root = std::ranges::max_element(pending_, {}, [this](const Fragment& each) { return standing(each); });
    accept(*root);
    pending_.erase(root);

    accept_proven();

    // A block has a higher shift than what is stored in it, so in this order it is known before its content is judged.
    pending_.sort([](const Fragment& left, const Fragment& right) { return left.shift() > right.shift(); });
    accept_if([this](const Fragment& each, Likeness likeness) {
      return is_proven(each, likeness) || !may_be_stored_inside(each, likeness);
    });

    accept_proven();
    accept_if([this](const Fragment& each, Likeness /*likeness*/) { return holds_expected_chunks(each); });

    OwnFrames own;
    for (const auto& [position, frame] : accepted_) {
      own.frames.push_back(*frame);
    }
    for (const Fragment& doubtful : pending_) {
      own.doubtful_end = std::max(own.doubtful_end, doubtful.last().stated_end());
    }
    return own;
  }

 private:
  bool is_too_long_for_a_block(const Fragment& fragment) const {
    return fragment.end() - fragment.start() > max_block_bytes_;
  }

  bool ends_the_file(const Fragment& fragment) const {
    return fragment.last().header.type == FrameType::commit && fragment.last().end() == source_.size();
  }

  /// A file that was cut right after a stored archive ends with that one's commit.
  bool is_cut_from_a_block(const Fragment& fragment) const {
    const auto holds_it = [&](const ScannedFrame& block) {
      return block.header.type == FrameType::block && block.position < fragment.start() &&
             block.end() >= fragment.end() && fragment.last().header.offset < block.stated_end();
    };
    const bool starts_anew =
        fragment.first().header.offset == format::Header::size_bytes && &fragment.first() != &scan_.frames.front();
    return starts_anew || std::ranges::any_of(scan_.frames, holds_it);
  }

  /// The fragment with the highest is the most surely the archive's own.
  std::tuple<bool, bool, bool, bool, std::int64_t> standing(const Fragment& fragment) const {
    const bool is_the_end = ends_the_file(fragment) && !is_cut_from_a_block(fragment);
    return {is_the_end && fragment.shift() > 0, fragment.shift() == 0, is_too_long_for_a_block(fragment), is_the_end,
            fragment.shift()};
  }

  void accept(const Fragment& fragment) {
    map_.merge(fragment.map);
    for (const ScannedFrame* frame : fragment.frames) {
      accepted_.emplace(frame->position, frame);
    }
  }

  template <class IsOwn>
  void accept_if(IsOwn&& is_own) {
    pending_.remove_if([&](const Fragment& fragment) {
      const Likeness likeness = map_.compare(fragment.map);
      if (likeness == Likeness::contradiction) {
        holds_archives_ = true;
        return true;
      }

      const bool is_accepted = is_own(fragment, likeness);
      if (is_accepted) {
        accept(fragment);
      }
      return is_accepted;
    });
  }

  /// Proof passes from a fragment to its neighbour, so this goes through them in both directions.
  void accept_proven() {
    pending_.sort([](const Fragment& left, const Fragment& right) { return left.start() < right.start(); });
    for (int direction = 0; direction < 2; ++direction) {
      accept_if([this](const Fragment& each, Likeness likeness) { return is_proven(each, likeness); });
      pending_.reverse();
    }
  }

  const ScannedFrame* accepted_before(const Fragment& fragment) const {
    const auto after = accepted_.lower_bound(fragment.start());
    return after == accepted_.begin() ? nullptr : std::prev(after)->second;
  }

  const ScannedFrame* accepted_after(const Fragment& fragment) const {
    const auto after = accepted_.upper_bound(fragment.last().position);
    return after == accepted_.end() ? nullptr : after->second;
  }

  bool is_proven(const Fragment& fragment, Likeness likeness) const {
    const ScannedFrame* before = accepted_before(fragment);
    const ScannedFrame* after = accepted_after(fragment);

    return map_.is_encrypted().value_or(false) || likeness == Likeness::same_content || fragment.shift() == 0 ||
           ends_the_file(fragment) || is_too_long_for_a_block(fragment) ||
           (before != nullptr && is_continued_by(*before, fragment.first())) ||
           (after != nullptr && is_continued_by(fragment.last(), *after));
  }

  bool may_be_stored_inside(const Fragment& fragment, Likeness likeness) const {
    const auto fits_beside = [&](const ScannedFrame* neighbour) {
      return neighbour != nullptr && fragment.shift() + min_inner_start <= neighbour->shift() &&
             map_.fits_in_lost_block(fragment.start() + neighbour->shift(), fragment.end() + neighbour->shift());
    };
    const bool fits = fits_beside(accepted_before(fragment)) || fits_beside(accepted_after(fragment));

    // Another archive's index would have contradicted this one's frames.
    if (likeness == Likeness::none) {
      return fits || (holds_archives_ && fragment.has(FrameType::catalog) && !fragment.has(FrameType::index));
    }

    // Only an older archive of the same files can have each frame at the same offset. Either its commit lies in this
    // block too, or the next block shows the rest of it.
    return fits && (holds_archives_ || fragment.has(FrameType::commit));
  }

  /// Whether its blocks have what the archive's own segments expect in them, as far as those tell.
  bool holds_expected_chunks(const Fragment& fragment) {
    bool has_evidence = false;
    for (const ScannedFrame* frame : fragment.frames) {
      const std::span<const format::Extent> chunks = map_.chunks_in(frame->header.number);
      if (frame->header.type == FrameType::block && frame->has_intact_payload && !chunks.empty()) {
        if (!holds_chunks(*frame, chunks)) {
          return false;
        }
        has_evidence = true;
      }
    }
    return has_evidence;
  }

  bool holds_chunks(const ScannedFrame& frame, std::span<const format::Extent> chunks) {
    Buffer block;
    try {
      block = decoder_.decode(frames::read_frame(source_, frame));
    } catch (const Error&) {
      return false;
    }

    return std::ranges::all_of(chunks, [&block](const format::Extent& chunk) {
      const std::uint64_t start = chunk.chunk->offset_bytes;
      return start + chunk.size_bytes <= block.size() &&
             format::digest(block.view().subspan(start, chunk.size_bytes)) == chunk.chunk->digest;
    });
  }

  const FrameScan& scan_;
  const RandomAccessSource& source_;
  codec::PayloadDecoder& decoder_;
  std::uint64_t max_block_bytes_ = default_block_bytes;
  bool holds_archives_ = scan_.holds_archives;

  std::list<Fragment> pending_;
  std::map<std::uint64_t, const ScannedFrame*> accepted_;  // by position
  FrameMap map_;                                           // of all that is accepted
};

}  // namespace

OwnFrames own_frames(const FrameScan& scan, const RandomAccessSource& source, codec::ArchiveCodecs& codecs,
                     const Reporter& reporter) {
  std::map<std::int64_t, Fragment> by_shift;
  for (const ScannedFrame& frame : scan.frames) {
    by_shift[frame.shift()].frames.push_back(&frame);
  }
  if (by_shift.size() <= 1) {
    return {scan.frames};
  }

  codec::PayloadDecoder decoder{codecs};
  std::list<Fragment> fragments;
  for (auto& [shift, fragment] : by_shift) {
    for (const ScannedFrame* frame : fragment.frames) {
      reporter.check_cancelled();
      fragment.map.add(*frame, source, decoder);
    }
    fragments.push_back(std::move(fragment));
  }
  return FragmentChoice{scan, source, decoder, std::move(fragments)}.run();
}

}  // namespace coffret::salvage

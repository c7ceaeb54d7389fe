#include "versions/unknown_parts.hpp"

#include "frames/frame_cursor.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

namespace coffret::versions {
namespace {

using format::FrameType;

class UnknownParts {
 public:
  explicit UnknownParts(catalog::IndexedArchive& archive) : archive_{archive}, decoder_{archive.access().codecs} {}

  /// Each kind, in words, with the numbers that tell which ones of it there are.
  const std::map<std::string, std::set<std::uint64_t>>& found() const { return found_; }

  void look_at(const format::Features& features) {
    note_bits("features that can be ignored, with bit", features.ignorable);
    note_bits("features needed to write, with bit", features.needed_to_write & ~format::Features::recovery);
  }

  void look_at(const frames::FoundFrame& found) {
    switch (found.header.type) {
      case FrameType::codec:
        look_at_codec(archive_.access().read(found));
        break;
      case FrameType::catalog:
      case FrameType::catalog_copy:
        look_at_segment(found);
        break;
      case FrameType::index:
        note_skipped("an index", parse<format::Index>(found).extension.skipped);
        break;
      case FrameType::commit:
        look_at_commit(frames::read_frame(archive_.source(), found));
        break;
      default:
        if (!format::is_known(found.header.type)) {
          note("frames of type", static_cast<std::uint64_t>(found.header.type));
        }
    }
  }

 private:
  template <class Record>
  Record parse(const frames::FoundFrame& found) {
    return decoder_.parse<Record>(archive_.access().read(found));
  }

  void look_at_codec(const format::Frame& frame) {
    format::ByteReader in{frame.payload.view()};
    format::CodecRecord::read(in);
    if (!in.at_end()) {
      found_.try_emplace("bytes at the end of a codec frame");
    }
  }

  /// A copy counts only in place of a segment that is damaged.
  void look_at_segment(const frames::FoundFrame& found) {
    if (last_segment_ != found.header.number) {
      const auto segment = parse<format::Segment>(found);
      note_skipped("entries", segment.skipped_in_pieces);
      note_skipped("a catalog segment", segment.skipped_after_columns);
      last_segment_ = found.header.number;
    }
  }

  void look_at_commit(const format::Frame& frame) {
    look_at(format::Commit::read(frame).features);
    if (frame.header.frame_bytes() > format::Commit::frame_bytes(frame.header.is_sealed())) {
      found_.try_emplace("bytes at the end of a commit");
    }
  }

  void note_skipped(std::string_view holder, const format::SkippedFields& skipped) {
    for (const std::uint64_t tag : skipped.tags) {
      note(fmt::format("fields of {} with tag", holder), tag);
    }
    if (skipped.has_other_bytes) {
      found_.try_emplace(fmt::format("bytes at the end of {}", holder));
    }
  }

  void note_bits(const char* kind, std::uint32_t bits) {
    for (unsigned bit = 0; bit < 32; ++bit) {
      if ((bits >> bit & 1) != 0) {
        note(kind, bit);
      }
    }
  }

  void note(const std::string& kind, std::uint64_t number) {
    if (std::set<std::uint64_t>& numbers = found_[kind]; numbers.size() < format::SkippedFields::max_tags) {
      numbers.insert(number);
    }
  }

  catalog::IndexedArchive& archive_;
  codec::PayloadDecoder decoder_;
  std::optional<std::uint32_t> last_segment_;
  std::map<std::string, std::set<std::uint64_t>> found_;
};

}  // namespace

void report_unknown_parts(catalog::IndexedArchive& archive, const salvage::Survivors* survivors,
                          const std::string& name, const Reporter& reporter) {
  const RandomAccessSource& source = archive.source();

  // Damage is for the copying to report, where it costs an entry.
  UnknownParts parts{archive};
  if (const Bytes start = frames::read_start(source); format::Header::has_magic(start)) {
    frames::survives([&] { parts.look_at(format::Header::read(start).features); });
  }

  const auto look_at = [&](const frames::FoundFrame& found) {
    reporter.check_cancelled();
    frames::survives([&] { parts.look_at(found); });
  };
  if (survivors != nullptr) {
    std::ranges::for_each(survivors->frames, look_at);
  } else {
    frames::FrameCursor cursor{source, format::Header::size_bytes};
    for (auto found = cursor.next_in_place(); found && found->position < archive.layout().commit.end();
         found = cursor.next_in_place()) {
      look_at(*found);
    }
  }

  for (const auto& [kind, numbers] : parts.found()) {
    const std::string what = numbers.empty() ? kind : fmt::format("{} {}", kind, fmt::join(numbers, ", "));
    reporter.problem(name.empty() ? "the archive" : name,
                     {ErrorCode::unsupported, "not copied, since only a newer Coffret knows them: " + what});
  }
}

}  // namespace coffret::versions

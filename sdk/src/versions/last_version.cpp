#include "versions/last_version.hpp"

#include <algorithm>
#include <limits>
#include <set>
#include "frames/frame_cursor.hpp"
#include "frames/tail.hpp"
#include "versions/undigested_chunks.hpp"

namespace coffret::versions {
namespace {

void raise_above(std::uint32_t& next, std::uint32_t used) {
  format::check_limit(used, std::numeric_limits<std::uint32_t>::max() - 1, "the number of a frame");
  next = std::max(next, used + 1);
}

}  // namespace

LastVersion::LastVersion(const RandomAccessSource& source, const WriterOptions& options, crypto::Unsealer unsealer)
    : source_{source},
      reporter_{options.observer},
      codecs_{options.codecs, options.memory_bytes},
      unsealer_{std::move(unsealer)} {
  const frames::FoundCommit last = frames::find_last_commit(source);
  frames::check_tail(source, last.header);
  format::Header::read(frames::read_start(source)).features.check_writable();
  last.features.check_writable();

  catalog::declare_encryption(source, unsealer_);
  if (unsealer_.is_locked()) {
    catalog::unlock_archive(source, unsealer_);
  }

  const catalog::ArchiveAccess access{source, codecs_, unsealer_};
  lookup_.emplace(archive_.emplace(access, catalog::read_layout(access, last)), 0);
  catalog_.emplace(*archive_, *lookup_);

  version_number = last.version_number();
  commit_offset = last.header.offset;
  commit = static_cast<const format::Commit&>(last);
  index = archive_->layout().index;
  key = unsealer_.key();
  tail = {last.end(), source.size() - last.end()};
  inspect_tail();

  // A number that is used twice would make the new version unreadable.
  for (const format::SegmentRecord& record : index.segments) {
    raise_above(index.next_segment, record.number);
  }
  if (!index.block_maps.empty()) {
    raise_above(index.next_block, index.block_maps.back().first_block);
  }
}

/// The tail's numbers are not used again, so that salvage never takes one of its frames for another.
void LastVersion::inspect_tail() {
  for (frames::FrameCursor cursor{source_, tail.offset}; const auto found = cursor.next_in_place();) {
    reporter_.check_cancelled();
    const format::FrameHeader& header = found->header;
    header.check_readable();

    if (header.type == format::FrameType::block) {
      raise_above(index.next_block, header.number);
    } else if (header.type == format::FrameType::catalog || header.type == format::FrameType::catalog_copy) {
      raise_above(index.next_segment, header.number);
    }
    padding_bytes = found->end() - std::min(found->end(), tail.end());
  }
}

void LastVersion::report_lost_block(const Error& error) {
  // Storing its chunks anew would let the bound change the bytes.
  if (MemoryBound::is_refusal(error)) {
    throw error;
  }
  if (error.code() == ErrorCode::damaged || error.code() == ErrorCode::system) {
    reporter_.notice(error.within("an earlier version needs repair").what() +
                         std::string{"\n  unchanged files in that block stay damaged"},
                     {Remedy::rehash});
  }
}

void LastVersion::index_chunks(write::ChunkIndex& chunks) {
  UndigestedChunks undigested;
  const auto note_chunk = [&](const format::Extent& extent) {
    if (extent.chunk->digest) {
      chunks.insert_if_new(*extent.chunk);
    } else {
      undigested.add(extent);
    }
  };

  // The newest chunks are the likeliest to come again, so they get the room first.
  std::set<std::uint64_t> indexed_offsets;
  codec::PayloadDecoder decoder{codecs_};
  const auto index_if_segment = [&](const std::optional<frames::FoundFrame>& found) {
    reporter_.check_cancelled();
    if (found && found->header.type == format::FrameType::catalog && !chunks.is_full() &&
        indexed_offsets.insert(found->position).second) {
      frames::survives([&] { decoder.parse<format::Segment>(archive_->read(*found)).for_each_chunk(note_chunk); });
    }
  };

  for (const format::SegmentRecord& record : index.segments) {
    index_if_segment(frames::frame_at(source_, record.offset));
  }

  // Each index lists the block maps of all versions before it, so the frames are the cheaper way to the older segments.
  const std::vector<frames::FoundCommit> commits = frames::find_commits(source_, archive_->layout().commit);
  for (auto each = std::next(commits.rbegin()); each != commits.rend() && !chunks.is_full(); ++each) {
    frames::FrameCursor cursor{source_, each->start_offset};
    for (auto found = cursor.next_in_place(); found && found->position < each->index_offset;
         found = cursor.next_in_place()) {
      index_if_segment(found);
    }
  }

  undigested.index([this](auto block, const auto& use) { with_decoded_block(block, use); }, chunks);
}

void LastVersion::with_decoded_block(format::BlockNumber number, const std::function<void(ByteView)>& use) {
  reporter_.check_cancelled();
  try {
    const std::shared_ptr<const format::Frame> frame = stored_block(number).fetch();
    Buffer room;
    use(codec::PayloadDecoder{codecs_}.decode(*frame, room));
  } catch (const Error& error) {
    report_lost_block(error);
  }
}

std::optional<std::uint32_t> LastVersion::find_dictionary(const Dictionary& dictionary) {
  const Bytes content = write::dictionary_content(dictionary);

  for (std::uint32_t number = 1; number <= index.dictionary_offsets.size(); ++number) {
    Buffer stored;
    if (frames::survives([&] { stored = archive_->decode_dictionary(number); }) &&
        std::ranges::equal(stored.view(), content)) {
      return number;
    }
  }
  return std::nullopt;
}

}  // namespace coffret::versions

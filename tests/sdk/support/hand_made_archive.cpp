#include "sdk/support/hand_made_archive.hpp"

#include "format/commit.hpp"
#include "format/recipe.hpp"
#include "sdk/support/hex.hpp"

#include <utility>

namespace coffret::test {

using format::FrameType;

HandMadeArchive::HandMadeArchive(const format::Header& header) {
  header.write(out_);
}

HandMadeArchive& HandMadeArchive::edit_frames(FrameType type, FrameEdit edit) {
  frame_edits_[type] = std::move(edit);
  return *this;
}

HandMadeArchive& HandMadeArchive::edit_content(FrameType type, std::function<void(Bytes&)> edit) {
  content_edits_[type] = std::move(edit);
  return *this;
}

format::Extent HandMadeArchive::chunk(std::string_view content) {
  const ByteView bytes = view_as_bytes(content);
  const auto block = static_cast<format::BlockNumber>(written_blocks_ + waiting_blocks_.size());
  waiting_blocks_.emplace_back(bytes.begin(), bytes.end());
  return {bytes.size(), format::ChunkRef{.block = block, .digest = format::digest(bytes)}};
}

HandMadeArchive& HandMadeArchive::add(Entry entry, std::string_view content) {
  format::Piece piece{.entry = std::move(entry)};
  if (piece.entry.type == EntryType::file && !content.empty()) {
    piece.extents = {chunk(content)};
  }
  return add_piece(std::move(piece));
}

HandMadeArchive& HandMadeArchive::add_piece(format::Piece piece) {
  segment_.pieces.push_back(std::move(piece));
  return *this;
}

HandMadeArchive& HandMadeArchive::end_stretch(Catalog catalog) {
  const format::Segment segment = std::exchange(segment_, {});
  format::SegmentRecord record{.number = static_cast<std::uint32_t>(index_.segments.size()),
                               .outline = format::SegmentOutline::of(segment)};
  if (catalog != Catalog::copy_only) {
    record.offset = write_coded(FrameType::catalog, record.number, written(segment));
  }

  for (Bytes& block : std::exchange(waiting_blocks_, {})) {
    map_.offsets.push_back(write_coded(FrameType::block, written_blocks_++, std::move(block)));
    if (map_.offsets.size() == format::max_map_blocks) {
      write_block_map();
    }
  }

  if (catalog != Catalog::once) {
    format::ByteWriter copy;
    segment.write(copy, format::Segment::Digests::drop);
    record.copy_offset = write_coded(FrameType::catalog_copy, record.number, copy.take());
  }
  index_.segments.push_back(std::move(record));
  return *this;
}

HandMadeArchive& HandMadeArchive::add_frame(format::FrameHeader header, Bytes payload) {
  header.offset = out_.view().size();
  if (const auto edit = frame_edits_.find(header.type); edit != frame_edits_.end()) {
    edit->second(header, payload);
  }

  header.stored_bytes = header.stored_bytes != 0 ? header.stored_bytes : static_cast<std::uint32_t>(payload.size());
  header.payload_checksum = format::checksum(payload);
  header.write(out_);
  out_.raw(payload);
  return *this;
}

HandMadeArchive& HandMadeArchive::add_codec(const format::CodecRecord& record) {
  index_.codecs.push_back(record);
  const Bytes payload = written(record);
  return add_frame({.type = FrameType::codec, .decoded_bytes = static_cast<std::uint32_t>(payload.size())}, payload);
}

HandMadeArchive& HandMadeArchive::add_dictionary(Bytes content) {
  const auto number = static_cast<std::uint32_t>(index_.dictionary_offsets.size() + 1);
  index_.dictionary_offsets.push_back(write_coded(FrameType::dictionary, number, std::move(content)));
  return *this;
}

Bytes HandMadeArchive::finish(const std::function<void(format::Index&)>& edit_index) {
  if (!segment_.pieces.empty()) {
    end_stretch();
  }
  if (!map_.offsets.empty()) {
    write_block_map();
  }
  if (edit_index) {
    edit_index(index_);
  }

  const Bytes commit = written(format::Commit{.index_offset = write_coded(FrameType::index, 1, written(index_))});
  add_frame({.type = FrameType::commit, .number = 1, .decoded_bytes = static_cast<std::uint32_t>(commit.size())},
            commit);
  return out_.take();
}

std::uint64_t HandMadeArchive::write_coded(FrameType type, std::uint32_t number, Bytes content) {
  if (const auto edit = content_edits_.find(type); edit != content_edits_.end()) {
    edit->second(content);
  }

  format::ByteWriter payload;
  format::Recipe{.decoded_checksum = format::checksum(content)}.write(payload);
  payload.raw(content);

  const std::uint64_t offset = out_.view().size();
  add_frame({.type = type, .number = number, .decoded_bytes = static_cast<std::uint32_t>(content.size())},
            payload.take());
  return offset;
}

void HandMadeArchive::write_block_map() {
  const auto first = static_cast<format::BlockNumber>(written_blocks_ - map_.offsets.size());
  index_.block_maps.push_back({first, write_coded(FrameType::block_map, first, written(std::exchange(map_, {})))});
}

Entry directory_entry(std::string path) {
  return {.path = std::move(path), .type = EntryType::directory, .mode = 0755};
}

Entry symlink_entry(std::string path, std::string target) {
  return {.path = std::move(path), .type = EntryType::symlink, .link_target = std::move(target)};
}

Entry hard_link_entry(std::string path, std::string target) {
  return {.path = std::move(path), .type = EntryType::hard_link, .link_target = std::move(target)};
}

}  // namespace coffret::test

#include "write/frame_writer.hpp"

#include "format/commit.hpp"
#include "format/header.hpp"

#include <algorithm>

namespace coffret::write {
namespace {

using format::FrameHeader;
using format::FrameType;

constexpr std::size_t max_pending_bytes = 256 * format::kibibyte;
constexpr std::uint64_t sector_bytes = 4096;
constexpr std::uint32_t first_version = 1;

template <class Record>
Bytes serialized(const Record& record) {
  format::ByteWriter out;
  record.write(out);
  return out.take();
}

std::uint64_t frame_bytes(const codec::CodedPayload& payload) {
  return FrameHeader::size_bytes + payload.bytes.size();
}

format::ChainUsage& usage_of(const std::vector<Codec>& codecs, std::vector<format::ChainUsage>& chains) {
  std::vector<std::uint64_t> ids(codecs.size());
  std::transform(codecs.begin(), codecs.end(), ids.begin(), [](const Codec& codec) { return codec.id(); });

  const auto known = std::find_if(chains.begin(), chains.end(), [&](const auto& use) { return use.codec_ids == ids; });
  return known != chains.end() ? *known : chains.emplace_back(format::ChainUsage{ids});
}

}  // namespace

FrameWriter::FrameWriter(Sink& sink, const codec::CodingPlan& metadata_plan)
    : sink_{sink}, metadata_encoder_{metadata_plan} {
  put(serialized(format::Header{}));

  // The index lists the codec of its own frame, so that one is known before the index is coded.
  for (const codec::PlannedCodec& planned : metadata_plan.codecs) {
    announce(planned.codec);
  }
}

void FrameWriter::write_dictionary(const Dictionary& dictionary) {
  format::ByteWriter content;
  content.varint(dictionary.codec().id());
  content.raw(dictionary.serialize());
  format::check_limit(content.view().size(), format::max_dictionary_bytes, "the size of the dictionary");

  announce(dictionary.codec());
  const codec::CodedPayload payload = metadata_encoder_.encode(content.view());
  index_.dictionary_offsets.push_back(write_coded(FrameType::dictionary, codec::dictionary_number, payload));
  index_.dictionary_bytes += frame_bytes(payload);
}

void FrameWriter::write_stretch(const CodedSegment& segment, const std::vector<codec::CodedPayload>& blocks) {
  format::SegmentRecord record{.number = static_cast<std::uint32_t>(index_.segments.size()),
                               .outline = segment.outline};
  record.offset = write_coded(FrameType::catalog, record.number, segment.full);
  index_.catalog_bytes += frame_bytes(segment.full);

  const std::uint64_t blocks_offset = offset_;
  for (const codec::CodedPayload& block : blocks) {
    write_block(block);
  }

  // A copy within a sector of its original would share its fate.
  if (offset_ - blocks_offset >= sector_bytes && frame_bytes(segment.copy) <= (offset_ - record.offset) / 8) {
    record.copy_offset = write_coded(FrameType::catalog_copy, record.number, segment.copy);
    index_.catalog_bytes += frame_bytes(segment.copy);
  }

  // An index that outgrows its limits stops the job now, and not at its end.
  index_bytes_ += serialized(record).size();
  index_.segments.push_back(std::move(record));
  format::check_limit(index_.segments.size(), format::max_index_records, "the number of catalog segments");
  format::check_limit(index_bytes_, format::max_index_bytes, "the size of the index");

  flush();
}

void FrameWriter::write_block(const codec::CodedPayload& block) {
  const auto number = static_cast<format::BlockNumber>(first_unmapped_block_ + open_map_.offsets.size());
  open_map_.offsets.push_back(write_coded(FrameType::block, number, block));

  format::ChainUsage& usage = usage_of(block.codecs, index_.chains);
  usage.blocks += 1;
  usage.decoded_bytes += block.decoded_bytes;
  usage.stored_bytes += frame_bytes(block);

  if (open_map_.offsets.size() == format::max_map_blocks) {
    write_block_map();
  }
}

void FrameWriter::write_block_map() {
  const codec::CodedPayload payload = metadata_encoder_.encode(serialized(open_map_));
  index_.block_maps.push_back(
      {first_unmapped_block_, write_coded(FrameType::block_map, first_unmapped_block_, payload)});

  first_unmapped_block_ += static_cast<format::BlockNumber>(open_map_.offsets.size());
  open_map_.offsets.clear();
}

std::uint64_t FrameWriter::finish(std::uint64_t entry_count, std::uint64_t content_bytes) {
  if (!open_map_.offsets.empty()) {
    write_block_map();
  }

  index_.entry_count = entry_count;
  index_.content_bytes = content_bytes;
  const Bytes index = serialized(index_);
  format::check_limit(index.size(), format::max_index_bytes, "the size of the index");

  const std::uint64_t index_offset = write_coded(FrameType::index, first_version, metadata_encoder_.encode(index));
  write_plain(FrameType::commit, first_version, serialized(format::Commit{.index_offset = index_offset}));

  flush();
  sink_.finish();
  return offset_;
}

void FrameWriter::announce(const Codec& codec) {
  const auto is_same = [&codec](const format::CodecRecord& record) { return record.id == codec.id(); };
  if (std::none_of(index_.codecs.begin(), index_.codecs.end(), is_same)) {
    const format::CodecRecord record{codec.id(), codec.revision(), std::string{codec.name()}};
    write_plain(FrameType::codec, static_cast<std::uint32_t>(index_.codecs.size()), serialized(record));
    index_.codecs.push_back(record);
  }
}

std::uint64_t FrameWriter::write_coded(FrameType type, std::uint32_t number, const codec::CodedPayload& payload) {
  for (const Codec& codec : payload.codecs) {
    announce(codec);
  }

  return write_frame({.type = type,
                      .flags = type == FrameType::catalog_copy ? std::uint16_t{0} : FrameHeader::critical,
                      .number = number,
                      .decoded_bytes = payload.decoded_bytes,
                      .payload_checksum = payload.checksum},
                     payload.bytes);
}

std::uint64_t FrameWriter::write_plain(FrameType type, std::uint32_t number, ByteView payload) {
  return write_frame({.type = type,
                      .number = number,
                      .decoded_bytes = static_cast<std::uint32_t>(payload.size()),
                      .payload_checksum = format::checksum(payload)},
                     payload);
}

std::uint64_t FrameWriter::write_frame(FrameHeader header, ByteView payload) {
  header.offset = offset_;
  header.stored_bytes = static_cast<std::uint32_t>(payload.size());

  put(serialized(header));
  put(payload);
  return header.offset;
}

void FrameWriter::put(ByteView bytes) {
  if (pending_.size() + bytes.size() > max_pending_bytes) {
    flush();
  }

  if (bytes.size() > max_pending_bytes) {
    sink_.write(bytes);
  } else {
    pending_.insert(pending_.end(), bytes.begin(), bytes.end());
  }
  offset_ += bytes.size();
}

void FrameWriter::flush() {
  if (!pending_.empty()) {
    sink_.write(pending_);
    pending_.clear();
  }
}

}  // namespace coffret::write

#include "write/frame_writer.hpp"

#include "format/large_blocks.hpp"

#include <algorithm>
#include <limits>

namespace coffret::write {
namespace {

using format::FrameHeader;
using format::FrameType;
using format::serialized;

constexpr std::uint64_t sector_bytes = 4096;

std::uint64_t frame_bytes(const codec::CodedPayload& payload) {
  return FrameHeader::size_bytes + payload.bytes.size();
}

std::vector<std::uint64_t> ids_of(const std::vector<Codec>& codecs) {
  std::vector<std::uint64_t> ids(codecs.size());
  std::ranges::transform(codecs, ids.begin(), &Codec::id);
  return ids;
}

/// Counts the block in the row of its chain, which is added if need be.
void count_usage(const codec::CodedPayload& block, std::vector<format::ChainUsage>& chains) {
  const std::vector<std::uint64_t> ids = ids_of(block.codecs);
  auto usage = std::ranges::find(chains, ids, &format::ChainUsage::codec_ids);
  if (usage == chains.end()) {
    format::check_limit(chains.size() + 1, format::max_codecs, "the number of codec chains");
    usage = chains.insert(usage, format::ChainUsage{ids});
  }

  usage->blocks += 1;
  usage->decoded_bytes += block.decoded_bytes;
  usage->stored_bytes += frame_bytes(block);
}

void count_choice(const codec::CodedPayload& block, std::vector<format::KindUsage>& kinds) {
  auto usage = std::ranges::find(kinds, block.kind, &format::KindUsage::name);
  if (usage == kinds.end()) {
    format::check_limit(kinds.size() + 1, format::max_codecs, "the number of kinds of content");
    usage = kinds.insert(usage, format::KindUsage{std::string{block.kind}});
  }
  count_usage(block, usage->chains);
}

bool needs_large_blocks(const std::vector<const codec::CodedPayload*>& stretch) {
  std::uint64_t stored_bytes = 0;
  for (const codec::CodedPayload* block : stretch) {
    if (format::is_large_block(block->decoded_bytes, block->bytes)) {
      return true;
    }
    stored_bytes += block->bytes.size();
  }
  return format::is_large_stretch(stored_bytes);
}

}  // namespace

FrameWriter::FrameWriter(const Setup& setup)
    : output_{setup.sink, setup.previous_version != nullptr ? setup.previous_version->tail.end() : 0,
              setup.recovery_permyriad(), setup.options.threads},
      metadata_encoder_{setup.plans.metadata},
      commit_{.features = setup.features(), .recovery_permyriad = setup.recovery_permyriad()},
      keeps_block_offsets_{setup.reach_bytes() == format::Header::unbounded_reach_bytes} {
  if (setup.previous_version != nullptr) {
    continue_archive(*setup.previous_version, Reporter{setup.options.observer});
  } else {
    start_archive(setup);
  }

  if (setup.options.level != default_level) {
    index_.extension.level = setup.options.level;
  }

  // The index lists the codec of its own frame, so that one is known before the index is coded.
  for (const codec::PlannedCodec& planned : setup.plans.metadata.codecs) {
    announce(planned.codec);
  }

  const std::uint32_t dictionary_number = setup.plans.blocks.dictionary_number;
  if (setup.options.dictionary && dictionary_number > index_.dictionary_offsets.size()) {
    write_dictionary(*setup.options.dictionary, dictionary_number);
  }
}

void FrameWriter::start_archive(const Setup& setup) {
  const Bytes header = serialized(format::Header{.features = setup.features(), .reach_bytes = setup.reach_bytes()});
  output_.write_header(header);

  if (const WriterOptions& options = setup.options; options.passphrase) {
    format::KeyRecord record{.passes = options.key_cost.passes, .memory_kibibytes = options.key_cost.memory_kibibytes};
    std::ranges::copy(header, record.archive_header.begin());

    // Frames are sealed with the key itself, so coding can begin while a worker hides that behind the passphrase.
    const crypto::Key key = crypto::Key::random();
    crypto::LockedBytes passphrase{options.passphrase->size()};
    std::ranges::copy(*options.passphrase, passphrase.data());

    use_key(key);
    key_record_ = output_.write_key_frame(serialized(record).size(), [key, record, passphrase] {
      return serialized(
          crypto::ArchiveKey::wrap(key, record, view_as_text({passphrase.data(), passphrase.size()})).record);
    });
  }
}

void FrameWriter::continue_archive(const PreviousVersion& previous_version, const Reporter& reporter) {
  format::check_limit(previous_version.version_number + std::uint64_t{1}, format::max_index_records,
                      "the number of versions");
  version_number_ = previous_version.version_number + 1;
  index_ = previous_version.index;
  index_.segments.clear();
  index_.extension = {};
  first_block_ = index_.next_block;

  commit_.features.needed_to_read |= previous_version.commit.features.needed_to_read;
  commit_.previous_commit_offset = previous_version.commit_offset;
  commit_.recovery_bytes = previous_version.commit.recovery_bytes;
  commit_.start_offset = previous_version.tail.end() + previous_version.padding_bytes;
  if (previous_version.tail.size_bytes > 0) {
    commit_.gap_checksum = output_.adopt_gap(previous_version.tail, previous_version.padding_bytes, reporter);
  }

  if (previous_version.key) {
    std::promise<Bytes> record;
    record.set_value(serialized(previous_version.key->record));
    key_record_ = record.get_future();
    use_key(previous_version.key->key);
  }
}

void FrameWriter::wait_for_key() const {
  if (key_record_.valid()) {
    key_record_.get();
  }
}

void FrameWriter::use_key(const crypto::Key& key) {
  index_.sessions.push_back({commit_.start_offset, output_.start_sealing(key)});
  keyed_sizes_.emplace(key);
}

void FrameWriter::write_dictionary(const Dictionary& dictionary, std::uint32_t number) {
  const Bytes content = dictionary_content(dictionary);
  format::check_limit(content.size(), format::max_dictionary_bytes, "the size of the dictionary");
  format::check_limit(number, format::max_dictionaries, "the number of dictionaries");

  announce(dictionary.codec());
  const codec::CodedPayload payload = metadata_encoder_.encode(content);
  index_.dictionary_offsets.push_back(write_coded(FrameType::dictionary, number, payload));
  index_.dictionary_bytes += frame_bytes(payload);
}

void FrameWriter::write_stretch(const CodedSegment* segment, const std::vector<const codec::CodedPayload*>& blocks) {
  if (needs_large_blocks(blocks)) {
    require_feature(format::Features::large_blocks);
  }

  format::SegmentRecord record{.number = index_.next_segment};
  if (segment != nullptr) {
    format::check_limit(record.number + std::uint64_t{1}, std::numeric_limits<std::uint32_t>::max(),
                        "the number of catalog segments in all versions");
    index_.next_segment += 1;
    record.outline = segment->outline;
    record.offset = write_coded(FrameType::catalog, record.number, segment->full);
    index_.catalog_bytes += frame_bytes(segment->full);
  }

  const std::uint64_t blocks_offset = output_.offset();
  for (const codec::CodedPayload* block : blocks) {
    write_block(*block);
  }

  if (segment != nullptr) {
    // A copy within a sector of its original would share its fate.
    const std::uint64_t end = output_.offset();
    const std::optional<codec::CodedPayload>& copy = segment->copy;
    if (copy && end - blocks_offset >= sector_bytes && frame_bytes(*copy) <= (end - record.offset) / 8) {
      record.copy_offset = write_coded(FrameType::catalog_copy, record.number, *copy);
      index_.catalog_bytes += frame_bytes(*copy);
    }
    list_segment(std::move(record));
  }
  output_.flush();
}

/// The commit tells the reader of a file, and a frame tells the reader of a pipe in time.
void FrameWriter::require_feature(std::uint32_t needed_to_read) {
  if ((commit_.features.needed_to_read & needed_to_read) == 0) {
    commit_.features.needed_to_read |= needed_to_read;
    output_.write_plain(FrameType::features, version_number_, serialized(commit_.features));
  }
}

void FrameWriter::list_segment(format::SegmentRecord record) {
  // An index that outgrows its limits stops the job now, and not at its end.
  index_bytes_ += serialized(record).size();
  index_.segments.push_back(std::move(record));
  format::check_limit(index_.segments.size(), format::max_index_records, "the number of catalog segments");
  format::check_limit(index_bytes_, format::max_index_bytes, "the size of the index");
}

void FrameWriter::write_stamps(const format::StampList& stamps) {
  const codec::CodedPayload payload = metadata_encoder_.encode(serialized(stamps));
  list_stamps(write_coded(FrameType::stamps, index_.segments.back().number, payload));
  index_.catalog_bytes += frame_bytes(payload);
}

void FrameWriter::list_stamps(std::uint64_t offset) {
  index_.extension.stamp_offsets.resize(index_.segments.size());
  index_.extension.stamp_offsets.back() = offset;
}

void FrameWriter::write_block(const codec::CodedPayload& block) {
  open_map_.offsets.push_back(write_coded(FrameType::block, index_.next_block++, block));
  if (keeps_block_offsets_) {
    const std::scoped_lock lock{block_offsets_mutex_};
    block_offsets_.push_back(open_map_.offsets.back());
  }

  count_usage(block, index_.chains);
  if (!block.kind.empty()) {
    count_choice(block, index_.extension.kinds);
  }

  if (open_map_.offsets.size() == format::max_map_blocks) {
    write_block_map();
  }
}

void FrameWriter::write_block_map() {
  format::check_limit(index_.block_maps.size() + 1, format::max_index_records, "the number of block maps");

  const auto first = static_cast<format::BlockNumber>(index_.next_block - open_map_.offsets.size());
  const codec::CodedPayload payload = metadata_encoder_.encode(serialized(open_map_));
  index_.block_maps.push_back({first, write_coded(FrameType::block_map, first, payload)});
  open_map_.offsets.clear();
}

format::Frame FrameWriter::read_back(format::BlockNumber number) const {
  std::unique_lock lock{block_offsets_mutex_};
  const std::uint64_t offset = block_offsets_[number - first_block_];
  lock.unlock();
  return output_.read_back(offset);
}

std::uint64_t FrameWriter::finish(const Totals& totals) {
  if (!open_map_.offsets.empty()) {
    write_block_map();
  }

  // Without the key frame all would be lost, so each version ends with a copy.
  if (key_record_.valid()) {
    output_.write_plain(FrameType::key, version_number_, key_record_.get());
  }

  index_.entry_count = totals.entry_count;
  index_.content_bytes = totals.content_bytes;
  index_.shared_bytes += totals.shared_bytes;
  index_.newest_seconds = totals.newest_seconds.value_or(0);
  index_.extension.mount_points = totals.mount_points;
  const Bytes index = serialized(index_);
  format::check_limit(index.size(), format::max_index_bytes, "the size of the index");

  commit_.index_offset = write_coded(FrameType::index, version_number_, metadata_encoder_.encode(index));
  output_.write_commit(version_number_, commit_);
  return output_.offset();
}

void FrameWriter::announce(const Codec& codec) {
  const auto is_same = [&codec](const format::CodecRecord& record) { return record.id == codec.id(); };
  if (std::none_of(index_.codecs.begin(), index_.codecs.end(), is_same)) {
    format::check_limit(index_.codecs.size() + 1, format::max_codecs, "the number of codecs");

    const format::CodecRecord record{codec.id(), codec.revision(), std::string{codec.name()}};
    output_.write_plain(FrameType::codec, static_cast<std::uint32_t>(index_.codecs.size()), serialized(record));
    index_.codecs.push_back(record);
  }
}

std::uint64_t FrameWriter::write_coded(FrameType type, std::uint32_t number, const codec::CodedPayload& payload) {
  for (const Codec& codec : payload.codecs) {
    announce(codec);
  }

  const bool is_critical = type != FrameType::catalog_copy && type != FrameType::stamps;
  return output_.write({.type = type,
                        .flags = is_critical ? FrameHeader::critical : std::uint16_t{0},
                        .number = number,
                        .decoded_bytes = payload.decoded_bytes,
                        .payload_checksum = payload.checksum},
                       {payload.bytes, payload.buffer});
}

}  // namespace coffret::write

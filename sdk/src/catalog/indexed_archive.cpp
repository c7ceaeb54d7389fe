#include "catalog/indexed_archive.hpp"

#include "catalog/traversal.hpp"
#include "frames/bad_sectors.hpp"
#include "frames/frame_file.hpp"

#include <fmt/core.h>

namespace coffret::catalog {
namespace {

using format::FrameType;

constexpr std::uint64_t max_cached_block_maps = 256;

}  // namespace

IndexedArchive::IndexedArchive(const ArchiveAccess& access, Layout layout)
    : access_{access}, layout_{std::move(layout)}, block_maps_{max_cached_block_maps}, decoders_{access.codecs} {
  // A salvage may have lost the commit that says so.
  if (layout_.commit.features.has_large_blocks() || layout_.salvaged_blocks) {
    access_.codecs.allow_large_blocks(true);
  }

  for (const format::CodecRecord& record : layout_.index.codecs) {
    access_.codecs.add_name(record);
  }

  std::uint32_t number = 0;
  for (const std::uint64_t offset : layout_.index.dictionary_offsets) {
    number += 1;
    access_.codecs.add_dictionary(number, [this, offset, number] {
      return std::make_shared<const format::Frame>(load_frame(offset, FrameType::dictionary, number));
    });
  }
}

format::Frame IndexedArchive::read(const frames::FoundFrame& found) const {
  return access_.read(found, layout_.index.session_at(found.header.offset));
}

format::Frame IndexedArchive::load_frame_from(const RandomAccessSource& from, std::uint64_t offset, FrameType type,
                                              std::uint32_t number) const {
  if (const std::optional<frames::FoundFrame> found = expected_frame(from, offset, type, number)) {
    return ArchiveAccess{from, access_.codecs, access_.unsealer}.read(*found, layout_.index.session_at(offset));
  }

  const std::string name = format::describe_frame(type, number);
  format::fail_damaged(offset == 0 ? name + " is lost" : fmt::format("{} at byte {} is damaged", name, offset));
}

format::Frame IndexedArchive::load_frame(std::uint64_t offset, FrameType type, std::uint32_t number,
                                         const std::optional<frames::FoundFrame>& found) const {
  try {
    return found ? read(*found) : load_frame_from(source(), offset, type, number);
  } catch (const Error& error) {
    format::Frame frame;
    const auto load = [&](const RandomAccessSource& restored) {
      frame = load_frame_from(restored, offset, type, number);
    };
    if (access_.fallback == nullptr || offset == 0 || !frames::may_be_damage(error) ||
        !access_.fallback->read_again(error, load)) {
      throw;
    }
    return frame;
  }
}

format::Segment IndexedArchive::parse_segment(std::size_t position, FrameType type) {
  const format::SegmentRecord& record = segments()[position];
  const format::Frame frame =
      load_frame(type == FrameType::catalog ? record.offset : record.copy_offset, type, record.number);

  auto segment = decoders_.parse<format::Segment>(frame);
  if (format::SegmentOutline::of(segment) != record.outline) {
    format::fail_damaged(frame.header.describe() + " is not the one that the index describes");
  }

  Locator::assign(segment, position);
  return segment;
}

IndexedArchive::LoadedSegment IndexedArchive::load_segment(std::size_t position) {
  try {
    return {parse_segment(position, FrameType::catalog)};
  } catch (const Error& error) {
    if (!frames::may_be_damage(error) || segments()[position].copy_offset == 0) {
      throw;
    }
    return {parse_segment(position, FrameType::catalog_copy), error};
  }
}

std::uint64_t IndexedArchive::block_position(format::BlockNumber number) {
  if (layout_.salvaged_blocks) {
    const auto found = layout_.salvaged_blocks->find(number);
    return found == layout_.salvaged_blocks->end() ? 0 : found->second;
  }

  const format::BlockMapRecord* listed = layout_.index.map_of(number);
  if (listed == nullptr) {
    return 0;
  }

  const format::BlockMapRecord& record = *listed;
  const auto map = block_maps_.get(record.first_block, [&]() -> SharedCache<format::BlockMap>::Loaded {
    try {
      const format::Frame frame = load_frame(record.offset, FrameType::block_map, record.first_block);
      return {decoders_.parse<format::BlockMap>(frame), 1};
    } catch (const Error& error) {
      throw error.code() == ErrorCode::damaged ? Error{error.code(), error.what(), {Remedy::salvage_blocks}} : error;
    }
  });

  return map->offset_at(number - record.first_block);
}

blocks::StoredBlock IndexedArchive::stored_block(format::BlockNumber number) {
  // The header is read once, for both steps.
  const auto found = std::make_shared<std::optional<frames::FoundFrame>>();

  const auto measure = [this, number, found] {
    *found = expected_frame(source(), block_position(number), FrameType::block, number);
    if (*found) {
      (*found)->header.check_readable(access_.codecs.allows_large_blocks());
    }
    return *found && (*found)->end() <= source().size() ? blocks::BlockSizes::of((*found)->header)
                                                        : blocks::BlockSizes{};
  };
  const auto fetch = [this, number, found] {
    return std::make_shared<const format::Frame>(load_frame(block_position(number), FrameType::block, number, *found));
  };
  return {.fetch = fetch, .decoders = &decoders_, .measure = measure};
}

Buffer IndexedArchive::decode_dictionary(std::uint32_t number) {
  const format::Frame frame = load_frame(layout_.index.dictionary_offsets[number - 1], FrameType::dictionary, number);
  return decoders_.use([&](codec::PayloadDecoder& decoder) { return decoder.decode(frame); });
}

}  // namespace coffret::catalog

#include "catalog/index_validator.hpp"

#include <algorithm>
#include <functional>

namespace coffret::catalog {

using format::FrameType;

void IndexValidator::meet(const format::FrameHeader& header) {
  if (version_.index && header.type >= FrameType::codec && header.type < FrameType::commit) {
    format::fail_damaged(header.describe() + " comes after the index");
  }

  switch (header.type) {
    case FrameType::dictionary:
      format::check_limit(version_.dictionary_offsets.size() + 1, format::max_dictionaries,
                          "the number of dictionaries");
      version_.dictionary_offsets.push_back(header.offset);
      break;
    case FrameType::block:
      meet_block(header);
      break;
    case FrameType::catalog_copy:
      meet_copy(header);
      break;
    case FrameType::index:
      version_.index = header;
      break;
    case FrameType::key:
      if (header.offset != format::Header::size_bytes && version_.key_copy_numbers.size() < 2) {
        version_.key_copy_numbers.push_back(header.number);
      }
      break;
    case FrameType::recovery:
      version_.recovery_bytes += header.frame_bytes();
      break;
    default:
      break;
  }
}

void IndexValidator::meet_block(const format::FrameHeader& header) {
  if (std::exchange(last_block_, header.number) >= header.number) {
    format::fail_damaged(header.describe() + " is out of order, or comes twice");
  }

  version_.unmapped_blocks.push_back({header.number, header.offset});
  format::check_limit(version_.unmapped_blocks.size(), format::max_map_blocks, "the number of blocks before their map");
}

void IndexValidator::meet_copy(const format::FrameHeader& header) {
  if (version_.segments.empty() || version_.segments.back().number != header.number ||
      std::exchange(version_.segments.back().copy_offset, header.offset) != 0) {
    format::fail_damaged(header.describe() + " does not follow its segment");
  }
}

void IndexValidator::check_segment(const format::FrameHeader& header, const format::Segment& segment) {
  version_.segments.push_back({header.number, header.offset, 0, format::SegmentOutline::of(segment)});
  version_.segment_count.add(version_.segments.back().outline);
}

void IndexValidator::check_block_map(const format::FrameHeader& header, const format::BlockMap& map) {
  std::vector<format::BlockMapRecord> mapped;
  for (const std::uint64_t offset : map.offsets) {
    mapped.push_back({static_cast<format::BlockNumber>(header.number + mapped.size()), offset});
  }
  if (mapped != std::exchange(version_.unmapped_blocks, {})) {
    format::fail_damaged(header.describe() + " does not match the blocks before it");
  }

  format::check_limit(version_.block_maps.size() + 1, format::max_index_records, "the number of block maps");
  version_.block_maps.push_back({header.number, header.offset});
}

void IndexValidator::check_index(const format::Index& index) {
  const auto of_this_version = [this](auto records, auto offset_of) {
    std::erase_if(records, [&](const auto& record) { return std::invoke(offset_of, record) < version_start_; });
    return records;
  };

  if (!version_.unmapped_blocks.empty() ||
      of_this_version(index.dictionary_offsets, std::identity{}) != version_.dictionary_offsets ||
      of_this_version(index.block_maps, &format::BlockMapRecord::offset) != version_.block_maps ||
      of_this_version(index.segments, &format::SegmentRecord::offset) != version_.segments) {
    format::fail_damaged("the index does not match the frames before it");
  }
}

void IndexValidator::check_commit(const format::FrameHeader& header, const format::Commit& commit) {
  const Version version = std::exchange(version_, {});
  version_start_ = header.offset + header.frame_bytes();
  const std::uint64_t recovery_bytes =
      std::exchange(earlier_recovery_bytes_, commit.recovery_bytes) + version.recovery_bytes;

  const std::vector<std::uint32_t> key_copy_numbers(commit.features.is_encrypted() ? 1 : 0, header.number);
  if (!version.index || version.index->offset != commit.index_offset || version.index->number != header.number ||
      version.key_copy_numbers != key_copy_numbers || recovery_bytes != commit.recovery_bytes) {
    format::fail_damaged("the commit does not match the frames before it");
  }
}

}  // namespace coffret::catalog

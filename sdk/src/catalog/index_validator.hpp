// Holds an archive's block maps, indexes and commits to the frames that came before them. A file is read by its index
// and a stream by its frames, so without this check the same bytes could give different entries.
#pragma once

#include "format/commit.hpp"
#include "format/index.hpp"

#include <vector>

namespace coffret::catalog {

/// Is shown the frames of each version in order. What does not fit is thrown as ErrorCode::damaged.
class IndexValidator {
 public:
  /// For every frame. Those that the other members take come here first.
  void meet(const format::FrameHeader& header);

  void check_segment(const format::FrameHeader& header, const format::Segment& segment);
  void check_block_map(const format::FrameHeader& header, const format::BlockMap& map);
  void check_index(const format::Index& index);

  /// Ends the version.
  void check_commit(const format::FrameHeader& header, const format::Commit& commit);

 private:
  /// What one version has written so far.
  struct Version {
    std::vector<std::uint64_t> dictionary_offsets;
    std::vector<format::BlockMapRecord> block_maps;
    std::vector<format::SegmentRecord> segments;
    format::SegmentRecordCount segment_count;
    std::vector<format::BlockMapRecord> unmapped_blocks;  ///< the number and the offset of each
    std::optional<format::FrameHeader> index;

    // These frames have no seal. They are counted, so that none can take the place of a frame that has one.
    std::uint64_t recovery_bytes = 0;
    std::vector<std::uint32_t> key_copy_numbers;
  };

  void meet_block(const format::FrameHeader& header);
  void meet_copy(const format::FrameHeader& header);

  Version version_;
  std::uint64_t version_start_ = 0;
  std::uint64_t earlier_recovery_bytes_ = 0;
  std::optional<format::BlockNumber> last_block_;
};

}  // namespace coffret::catalog

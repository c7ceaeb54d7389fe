// Key and recovery frames have no seal. They are counted, so that none can take the place of a frame that has one.
#pragma once

#include "format/commit.hpp"

namespace coffret::read {

/// Of one version.
class UnsealedFrames {
 public:
  void count(const format::FrameHeader& header) {
    if (header.type == format::FrameType::recovery) {
      recovery_bytes_ += header.frame_bytes();
    } else if (header.type == format::FrameType::key && header.offset != format::Header::size_bytes) {
      key_copies_ += 1;
      key_copy_number_ = header.number;
    }
  }

  bool agree_with(const format::Commit& commit, std::uint32_t version_number,
                  std::uint64_t recovery_bytes_before) const {
    const bool has_its_key =
        commit.features.is_encrypted() ? key_copies_ == 1 && key_copy_number_ == version_number : key_copies_ == 0;
    return has_its_key && recovery_bytes_before + recovery_bytes_ == commit.recovery_bytes;
  }

 private:
  std::uint64_t recovery_bytes_ = 0;
  std::uint64_t key_copies_ = 0;
  std::uint32_t key_copy_number_ = 0;
};

}  // namespace coffret::read

// The blocks of a stream that may still be wanted: those of the current stretch, and those within its reach.
#pragma once

#include "blocks/block_spool.hpp"

#include <map>

namespace coffret::blocks {

/// Holds up to a pipe's reach in memory. If the archive's reach is longer, older blocks go to a temporary file.
class HeldBlocks {
 public:
  HeldBlocks(std::uint64_t reach_bytes, bool is_secret);

  void hold(format::BlockNumber number, BlockHandle handle);
  void start_stretch();

  /// Keeps a block that is held until the end, whatever the reach.
  void pin(format::BlockNumber number);

  bool has_passed(format::BlockNumber number) const { return highest_number_ && number <= *highest_number_; }
  std::optional<BlockHandle> find(format::BlockNumber number) const;

 private:
  void drop_oldest();

  std::uint64_t reach_bytes_;
  std::map<format::BlockNumber, BlockHandle> in_memory_;
  std::uint64_t held_reach_bytes_ = 0;
  std::optional<format::BlockNumber> highest_number_;
  BlockSpool spool_;
};

}  // namespace coffret::blocks

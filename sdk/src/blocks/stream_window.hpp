// The stored blocks of a stream that may still be wanted, since a stream cannot go back for them: those of the current
// stretch, and those within its reach (container.md, "Pipes").
#pragma once

#include "base/memory_bound.hpp"
#include "blocks/stored_block.hpp"
#include "io/scratch_file.hpp"

#include <map>

namespace coffret::blocks {

/// Holds them in memory if the reach is bounded, and the memory bound has room. Older blocks go to a scratch file.
class StreamWindow {
 public:
  StreamWindow(std::uint64_t reach_bytes, const MemoryBound& bound, bool is_secret);

  void hold(format::BlockNumber number, StoredBlock block);
  void start_stretch();
  void allow_large_stretches() { max_stretch_bytes_ = format::max_stretch_bytes; }

  /// Keeps a block that is held until the end, whatever the reach.
  void pin(format::BlockNumber number);

  /// Moves the oldest block to the scratch file. Returns false if there is none, or the file fails.
  bool free_memory();

  std::uint64_t memory_bytes() const { return held_reach_bytes_; }

  bool has_arrived(format::BlockNumber number) const { return highest_number_ && number <= *highest_number_; }
  bool has(format::BlockNumber number) const { return in_memory_.contains(number) || spilled_.contains(number); }
  StoredBlock find(format::BlockNumber number) const;

 private:
  struct Spilled {
    std::uint64_t offset = 0;
    std::uint32_t payload_bytes = 0;
    std::uint32_t decoded_bytes = 0;
    std::shared_ptr<const Error> failure{};
  };

  /// `stretch_bytes` is how much of what is held may belong to the current stretch.
  void shrink_to(std::uint64_t memory_bytes, std::uint64_t stretch_bytes);
  void spill(format::BlockNumber number, const StoredBlock& block);

  std::uint64_t reach_bytes_;
  std::uint64_t max_stretch_bytes_ = format::max_small_stretch_bytes;
  std::uint64_t max_memory_bytes_;
  std::uint64_t reach_in_memory_bytes_;
  std::map<format::BlockNumber, StoredBlock> in_memory_;
  std::uint64_t held_reach_bytes_ = 0;
  std::optional<format::BlockNumber> highest_number_;

  io::ScratchFile scratch_;
  std::map<format::BlockNumber, Spilled> spilled_;
  std::shared_ptr<const Error> scratch_failure_;  // only those who ask for such a block learn of it
};

}  // namespace coffret::blocks

// The stored blocks of a stream that may still be wanted, since a stream cannot go back for them: those of the current
// stretch, and those within its reach (container.md, "Pipes").
#pragma once

#include "blocks/stored_block.hpp"
#include "io/scratch_file.hpp"

#include <map>

namespace coffret::blocks {

/// Holds up to a pipe's reach in memory. If the archive's reach is longer, older blocks go to a scratch file.
class StreamWindow {
 public:
  StreamWindow(std::uint64_t reach_bytes, bool is_secret) : reach_bytes_{reach_bytes}, scratch_{is_secret} {}

  void hold(format::BlockNumber number, StoredBlock block);
  void start_stretch();

  /// Keeps a block that is held until the end, whatever the reach.
  void pin(format::BlockNumber number);

  bool has_arrived(format::BlockNumber number) const { return highest_number_ && number <= *highest_number_; }
  StoredBlock find(format::BlockNumber number) const;

 private:
  struct Spilled {
    std::optional<std::uint64_t> offset;  // empty if the scratch file has failed
    std::uint32_t payload_bytes = 0;
    std::uint32_t decoded_bytes = 0;
  };

  void shrink_to(std::uint64_t reach_bytes);
  void spill(format::BlockNumber number, const StoredBlock& block);

  std::uint64_t reach_bytes_;
  std::map<format::BlockNumber, StoredBlock> in_memory_;
  std::uint64_t held_reach_bytes_ = 0;
  std::optional<format::BlockNumber> highest_number_;

  io::ScratchFile scratch_;
  std::map<format::BlockNumber, Spilled> spilled_;
  std::optional<Error> scratch_failure_;  // only those who ask for such a block learn of it
};

}  // namespace coffret::blocks

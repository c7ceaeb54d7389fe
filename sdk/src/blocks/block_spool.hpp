// Blocks of a stream that have gone by, in a temporary file.
#pragma once

#include "blocks/block_handle.hpp"
#include "io/scratch_file.hpp"

#include <map>
#include <memory>
#include <optional>

namespace coffret::blocks {

class BlockSpool {
 public:
  explicit BlockSpool(bool is_secret) : file_{std::make_shared<io::ScratchFile>(is_secret)} {}

  /// Passes over a block that is damaged. If the file fails, only those who later ask for the block learn of it.
  void keep(format::BlockNumber number, const BlockHandle& handle);

  std::optional<BlockHandle> find(format::BlockNumber number) const;

 private:
  struct Spooled {
    std::optional<std::uint64_t> offset;  // empty if the file has failed
    std::uint32_t payload_bytes = 0;
    std::uint32_t decoded_bytes = 0;
  };

  std::shared_ptr<io::ScratchFile> file_;
  std::map<format::BlockNumber, Spooled> blocks_;
  std::optional<Error> failure_;
};

}  // namespace coffret::blocks

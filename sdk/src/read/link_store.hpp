// What a stream cannot go back for: files that were not extracted, in case a hard link to one of them is.
#pragma once

#include "io/file_source.hpp"
#include "read/pass.hpp"

#include <map>
#include <memory>
#include <string>

namespace coffret::read {

/// The blocks go, as stored, to a temporary file that is made when the first one needs it.
class LinkStore {
 public:
  /// The pieces of an entry come in order, after `forget` for its path. `pass` supplies their blocks.
  void keep(const format::Piece& piece, Pass& pass);
  void forget(const std::string& path);

  std::optional<BlockHandle> block(format::BlockNumber number) const;
  format::Piece target_of(const Entry& link, std::uint64_t start_bytes) const;

 private:
  struct Kept {
    std::vector<format::Piece> pieces;
    std::uint64_t memory_bytes = 0;
  };

  void keep_block(format::BlockNumber number, const BlockHandle& handle);

  std::map<std::string, Kept> entries_;
  std::uint64_t kept_bytes_ = 0;
  std::map<format::BlockNumber, std::uint64_t> block_positions_;
  std::shared_ptr<io::Spool> spool_;
};

}  // namespace coffret::read

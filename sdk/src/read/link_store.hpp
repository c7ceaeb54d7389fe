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
  /// `pass` supplies the blocks of the piece.
  void keep(const format::Piece& piece, Pass& pass);

  std::optional<BlockHandle> block(format::BlockNumber number) const;
  format::Piece target_of(const Entry& link) const;

 private:
  void keep_block(format::BlockNumber number, const BlockHandle& handle);

  std::map<std::string, format::Piece> pieces_;
  std::map<format::BlockNumber, std::uint64_t> block_positions_;
  std::shared_ptr<io::Spool> spool_;
};

}  // namespace coffret::read

// What a stream cannot go back for: files that were not extracted, in case a hard link to one of them is.
#pragma once

#include "catalog/traversal.hpp"

#include <map>
#include <string>

namespace coffret::catalog {

class LinkStore {
 public:
  /// The pieces of an entry come in order, after `forget` for its path. If this returns true, the caller keeps the
  /// piece's blocks.
  bool keep(const format::Piece& piece);
  void forget(const std::string& path);

  format::Piece target_of(const Entry& link, std::uint64_t start_bytes) const;

 private:
  struct Kept {
    std::vector<format::Piece> pieces;
    std::uint64_t memory_bytes = 0;
  };

  std::map<std::string, Kept> entries_;
  std::uint64_t kept_bytes_ = 0;
};

}  // namespace coffret::catalog

// PieceCursor steps through the selected entries of a traversal, and through the pieces of each. Its users need not
// know where one segment ends and the next begins.
#pragma once

#include "base/reporter.hpp"
#include "catalog/path_filter.hpp"
#include "catalog/traversal.hpp"

#include <memory>
#include <string>

namespace coffret::catalog {

/// A piece stays valid until the next step.
class PieceCursor {
 public:
  /// Whether the files that are passed over are kept for hard links to them.
  enum class Links { ignore, keep_targets };

  PieceCursor(Traversal& traversal, PathFilter& filter, const Reporter& reporter, Links links);

  /// The first piece of the next entry; null at the end.
  const format::Piece* next_entry();

  /// The piece that continues the current, unfinished one. If it is lost, reports that and returns null.
  const format::Piece* next_piece();

  /// Keeps the current entry, which is at its first piece, for hard links to it.
  void keep_for_links();

  bool is_at(const format::Piece& piece) const { return &piece == current_; }

 private:
  const format::Piece* peek();
  const format::Piece* take();
  bool is_continued_by(const format::Piece* next) const;

  Traversal& traversal_;
  PathFilter& filter_;
  const Reporter& reporter_;
  Links links_;

  std::shared_ptr<const format::Segment> segment_;
  std::size_t next_row_ = 0;
  bool has_ended_ = false;

  // Of the last piece that was taken.
  const format::Piece* current_ = nullptr;
  std::string split_path_;  // if it is one of several
  std::uint64_t unfinished_at_bytes_ = 0;
  bool is_kept_ = false;
};

}  // namespace coffret::catalog

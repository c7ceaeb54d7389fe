#include "catalog/piece_cursor.hpp"

namespace coffret::catalog {
namespace {

Error part_lost() {
  return {ErrorCode::damaged, "the catalog of a part of this file is lost"};
}

}  // namespace

PieceCursor::PieceCursor(Traversal& traversal, PathFilter& filter, const Reporter& reporter, Links links)
    : traversal_{traversal}, filter_{filter}, reporter_{reporter}, links_{links} {}

const format::Piece* PieceCursor::next_entry() {
  while (const format::Piece* next = peek()) {
    if (is_continued_by(next)) {
      take();
      continue;
    }

    const bool was_reported = next->entry.path == split_path_;
    is_kept_ = false;
    const format::Piece* piece = take();
    if (piece->entry.link_target != piece->entry.path || piece->entry.type != EntryType::hard_link) {
      traversal_.forget_for_links(piece->entry.path);
    }

    if (!filter_.selects(piece->entry.path)) {
      keep_for_links();
    } else if (!piece->is_continuation()) {
      return piece;
    } else if (!was_reported) {
      reporter_.problem(piece->entry.path, part_lost());
    }
  }
  return nullptr;
}

const format::Piece* PieceCursor::next_piece() {
  if (is_continued_by(peek())) {
    return take();
  }

  reporter_.problem(split_path_, part_lost());
  return nullptr;
}

void PieceCursor::keep_for_links() {
  if (links_ == Links::keep_targets && current_->entry.has_hard_links && !is_kept_) {
    is_kept_ = true;
    traversal_.keep_for_links(*current_);
  }
}

const format::Piece* PieceCursor::peek() {
  reporter_.check_cancelled();

  if (!has_ended_ && (!segment_ || next_row_ == segment_->pieces.size())) {
    segment_ = traversal_.next_segment();
    next_row_ = 0;
    has_ended_ = !segment_;
    if (has_ended_) {
      filter_.report_unused(reporter_);
    } else {
      filter_.learn_from(*segment_);
    }
  }
  return has_ended_ ? nullptr : &segment_->pieces[next_row_];
}

const format::Piece* PieceCursor::take() {
  current_ = &segment_->pieces[next_row_++];
  unfinished_at_bytes_ = current_->is_unfinished ? current_->entry.size : 0;
  split_path_ = current_->is_unfinished ? current_->entry.path : "";

  if (is_kept_) {
    traversal_.keep_for_links(*current_);
  }
  return current_;
}

bool PieceCursor::is_continued_by(const format::Piece* next) const {
  return next != nullptr && next->is_continuation() && next->start_bytes == unfinished_at_bytes_ &&
         next->entry.path == split_path_;
}

}  // namespace coffret::catalog

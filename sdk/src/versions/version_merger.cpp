#include "versions/version_merger.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::versions {

template <class IsWanted>
bool VersionMerger::any_around(const std::string& root, IsWanted&& is_wanted) {
  for (std::size_t position = 0; position < last_.segments().size(); ++position) {
    if (last_.segments()[position].outline.may_hold_within(root)) {
      const std::shared_ptr<const format::Segment> segment = last_.lookup().segment_at(position);
      if (std::ranges::any_of(segment->pieces, is_wanted, &format::Piece::entry)) {
        return true;
      }
    }
  }
  return false;
}

template <class Visit>
void VersionMerger::for_each_piece(write::EarlierPiece first, Visit&& visit) {
  for (write::EarlierPiece piece = std::move(first);;) {
    visit(piece);
    if (!piece.get().is_unfinished) {
      return;
    }

    const std::size_t position = piece.record - last_.segments().data() + 1;
    const write::EarlierPiece before =
        std::exchange(piece, piece_at(std::min(position, last_.segments().size() - 1), 0));
    if (piece.get().start_bytes != before.get().entry.size || piece.get().entry.path != before.get().entry.path) {
      format::fail_damaged(printable(before.get().entry.path) + ": a part of the file's catalog is lost");
    }
  }
}

bool VersionMerger::holds(const std::string& root) {
  return last_.lookup().find(root) ||
         any_around(root, [&root](const Entry& entry) { return format::is_within(entry.path, root); });
}

void VersionMerger::drop(const std::string& root) {
  if (!dropped_.has_tree_around(root)) {
    DroppedPaths added;
    added.add_tree(root);
    check_not_passed(root, added);
    dropped_.add_tree(root);

    if (root.empty()) {
      vanished_.emplace();
    }
  }
}

void VersionMerger::check_not_passed(const std::string& path, const DroppedPaths& dropped) {
  if (highest_passed_path_.empty() || format::path_less(highest_passed_path_, path)) {
    return;
  }

  const format::Piece* next = next_earlier();
  const auto was_kept = [&](const Entry& entry) {
    return (next == nullptr || entry.locator < next->entry.locator) && dropped.contains(entry) &&
           !dropped_.contains(entry);
  };
  if (any_around(path, was_kept)) {
    throw Error{ErrorCode::invalid_argument,
                fmt::format("\"{}\" comes too late to replace what the version before has there: give paths in order, "
                            "or remove it before adding anything",
                            printable(path))};
  }
}

void VersionMerger::add(write::ArchiveBuilder& builder, Entry entry, Source* content, write::Trust trust) {
  if (vanished_) {
    vanished_->note_added(entry.path);
  }

  if (entry.type != EntryType::directory) {
    drop(entry.path);
  } else if (!dropped_.has_tree_around(entry.path)) {
    DroppedPaths added;
    added.add_directory(entry.path);
    check_not_passed(entry.path, added);
    dropped_.add_directory(entry.path);
  }

  while (next_earlier() != nullptr && format::path_less(next_earlier()->entry.path, entry.path)) {
    pass_earlier(builder);
  }

  std::uint64_t earlier_bytes = 0;
  const std::optional<write::EarlierPiece> earlier = find_earlier(entry.path, earlier_bytes);
  entry.size = content != nullptr ? entry.size : 0;
  if (!earlier || earlier->get().entry.type != entry.type || earlier_bytes != entry.size) {
    builder.add(std::move(entry), content);
    return;
  }

  const bool is_trusted = trust == write::Trust::size_and_time && earlier->get().entry.modified == entry.modified;
  if (content != nullptr && !is_trusted) {
    for_each_piece(*earlier, [&](const write::EarlierPiece& piece) { builder.prefer_chunks_of(piece.get()); });

    if (format::Piece read = builder.read(entry, content); !has_earlier_content(read, *earlier)) {
      builder.push(std::move(read));
      return;
    }
  }

  if (add_with_earlier_content(builder, entry, *earlier) && entry.type != EntryType::hard_link) {
    const std::uint64_t locator = earlier->get().entry.locator;
    is_unchanged_.resize(std::max<std::size_t>(is_unchanged_.size(), locator + 1));
    is_unchanged_[locator] = true;
  }
}

void VersionMerger::finish(write::ArchiveBuilder& builder) {
  while (next_earlier() != nullptr) {
    pass_earlier(builder);
  }

  if (const std::string names = vanished_ ? vanished_->listed() : ""; !names.empty()) {
    reporter_.notice(
        fmt::format("the whole contents are replaced, so the new version does not have {}\n"
                    "  --at {} reads the version before",
                    names, last_.version_number));
  }
}

const format::Piece* VersionMerger::next_earlier() {
  if (!cursor_.segment || cursor_.row == cursor_.segment->pieces.size()) {
    if (next_position_ == last_.segments().size()) {
      return nullptr;
    }
    cursor_ = piece_at(next_position_++, 0);
  }
  return &cursor_.get();
}

void VersionMerger::pass_earlier(write::ArchiveBuilder& builder) {
  const Entry& entry = cursor_.get().entry;
  if (vanished_) {
    vanished_->note_earlier(entry.path);
  }

  if (!dropped_.contains(entry)) {
    if (format::path_less(highest_passed_path_, entry.path)) {
      highest_passed_path_ = entry.path;
    }

    if (entry.type == EntryType::hard_link) {
      keep_link(builder, cursor_);
    } else {
      builder.keep(cursor_);
    }
  }
  cursor_.row += 1;
}

/// A link that stays keeps the content that it had. If its target is replaced, the first such link takes that over.
void VersionMerger::keep_link(write::ArchiveBuilder& builder, const write::EarlierPiece& link) {
  const Entry& entry = link.get().entry;

  Entry target;
  if (!dropped_.contains({.path = entry.link_target}) ||
      !read::survives([&] { target = last_.lookup().resolve(entry); })) {
    builder.keep(link);
    return;
  }

  const write::EarlierPiece first = first_piece_of(target);
  const std::uint64_t locator = first.get().entry.locator;
  if (target.path == entry.link_target && locator < is_unchanged_.size() && is_unchanged_[locator]) {
    builder.keep(link);
    return;
  }

  if (const auto [stand_in, is_first] = stand_ins_.try_emplace(target.locator, entry.path); is_first) {
    target.path = entry.path;
    add_with_earlier_content(builder, target, first);
  } else {
    format::Piece redirected = link.get();
    redirected.entry.link_target = stand_in->second;
    builder.push(std::move(redirected));
  }
}

write::EarlierPiece VersionMerger::piece_at(std::size_t position, std::size_t row) {
  return {&last_.segments()[position], last_.lookup().segment_at(position), row};
}

std::optional<write::EarlierPiece> VersionMerger::find_earlier(const std::string& path, std::uint64_t& size_bytes) {
  const format::Piece* next = next_earlier();
  if (next != nullptr && next->entry.path == path && !next->is_unfinished && !next->is_continuation()) {
    size_bytes = next->entry.size;
    return cursor_;
  }

  const std::optional<Entry> found = last_.lookup().find(path);
  size_bytes = found ? found->size : 0;
  return found ? std::optional{first_piece_of(*found)} : std::nullopt;
}

write::EarlierPiece VersionMerger::first_piece_of(const Entry& entry) {
  const read::Locator place = last_.lookup().first_place_of(entry);
  return piece_at(place.segment, place.row);
}

bool VersionMerger::add_with_earlier_content(write::ArchiveBuilder& builder, const Entry& entry,
                                             const write::EarlierPiece& first) {
  // These two differ from piece to piece.
  const auto as_in = [&entry](const format::Piece& piece) {
    Entry same = entry;
    same.size = piece.entry.size;
    same.locator = piece.entry.locator;
    return same;
  };

  const bool is_unchanged = as_in(first.get()) == first.get().entry;
  for_each_piece(first, [&](const write::EarlierPiece& earlier) {
    if (is_unchanged) {
      builder.keep(earlier);
    } else {
      format::Piece piece = earlier.get();
      piece.entry = as_in(piece);
      builder.push(std::move(piece));
    }
  });
  return is_unchanged;
}

bool VersionMerger::has_earlier_content(const format::Piece& piece, const write::EarlierPiece& first) {
  std::span<const format::Extent> rest = piece.extents;
  bool is_same = !piece.is_continuation();

  for_each_piece(first, [&](const write::EarlierPiece& earlier) {
    const std::vector<format::Extent>& extents = earlier.get().extents;
    is_same = is_same && extents.size() <= rest.size() && std::ranges::equal(extents, rest.first(extents.size()));
    rest = rest.subspan(is_same ? extents.size() : 0);
  });
  return is_same && rest.empty();
}

}  // namespace coffret::versions

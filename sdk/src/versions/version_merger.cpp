#include "versions/version_merger.hpp"

#include "versions/same_content.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::versions {

template <class Visit>
void VersionMerger::for_each_piece(write::EarlierPiece first, Visit&& visit) {
  for (write::EarlierPiece piece = std::move(first);;) {
    visit(piece);
    if (!piece.get().is_unfinished) {
      return;
    }

    const std::size_t position = piece.position + 1;
    const write::EarlierPiece before =
        std::exchange(piece, piece_at(std::min(position, earlier_.segments().size() - 1), 0));
    if (piece.get().start_bytes != before.get().entry.size || piece.get().entry.path != before.get().entry.path) {
      format::fail_damaged(printable(before.get().entry.path) + ": a part of the file's catalog is lost");
    }
  }
}

void VersionMerger::drop(const std::string& root) {
  if (!dropped_.has_tree_around(root)) {
    DroppedPaths added;
    added.add_tree(root);
    check_not_kept(root, added);

    if (root.empty()) {
      vanished_.emplace();
    }
  }
  dropped_.add_tree(root);
}

void VersionMerger::check_not_kept(const std::string& path, const DroppedPaths& dropped) {
  if (highest_kept_path_.empty() || format::path_less(highest_kept_path_, path)) {
    return;
  }

  const format::Piece* next = next_earlier();
  const auto was_kept = [&](const Entry& entry) {
    return (next == nullptr || entry.locator < next->entry.locator) && dropped.contains(entry) &&
           !dropped_.contains(entry);
  };
  if (earlier_.any_around(path, was_kept)) {
    throw Error{ErrorCode::invalid_argument,
                fmt::format("\"{}\" comes too late to replace what the version before has there: give paths in order, "
                            "or remove it before adding anything",
                            printable(path))};
  }
}

void VersionMerger::add(write::ArchiveBuilder& builder, Entry entry, Source* content, const write::ChangeHints& hints) {
  make_way_for(builder, entry);

  const std::optional<EarlierEntry> earlier = find_earlier(entry.path);
  entry.size = content != nullptr ? entry.size : 0;
  if (!earlier || earlier->first.get().entry.type != entry.type || earlier->size_bytes != entry.size) {
    builder.add(std::move(entry), content, hints.stamp);
    return;
  }

  if (content != nullptr && !is_content_as_before(builder, entry, *earlier, hints)) {
    for_each_piece(earlier->first, [&](const write::EarlierPiece& piece) { builder.prefer_chunks_of(piece.get()); });

    if (format::Piece read = builder.read(entry, content); !has_earlier_content(read, earlier->first)) {
      builder.push(std::move(read), hints.stamp);
      return;
    }
  }

  if (add_with_earlier_content(builder, entry, earlier->first, hints.stamp) && entry.type != EntryType::hard_link) {
    const std::uint64_t locator = earlier->first.get().entry.locator;
    is_unchanged_.resize(std::max<std::size_t>(is_unchanged_.size(), locator + 1));
    is_unchanged_[locator] = true;
  }
}

void VersionMerger::make_way_for(write::ArchiveBuilder& builder, const Entry& entry) {
  if (vanished_) {
    vanished_->note_added(entry.path);
  }

  if (entry.type != EntryType::directory) {
    drop(entry.path);
  } else if (!dropped_.has_tree_around(entry.path)) {
    DroppedPaths added;
    added.add_directory(entry.path);
    check_not_kept(entry.path, added);
    dropped_.add_directory(entry.path);
  }

  while (next_earlier() != nullptr && format::path_less(next_earlier()->entry.path, entry.path)) {
    advance_earlier(builder);
  }
}

bool VersionMerger::is_content_as_before(write::ArchiveBuilder& builder, const Entry& file, const EarlierEntry& earlier,
                                         const write::ChangeHints& hints) {
  if (hints.is_same_content) {
    return true;
  }
  if (earlier.first.get().entry.modified != file.modified) {
    return false;
  }
  if (hints.trusts_stamp && earlier_.has_stamp(earlier.locator, hints.stamp)) {
    return true;
  }

  const Entry stored{.path = file.path, .size = earlier.size_bytes, .locator = earlier.locator};
  const auto is_stored_at = [&](const format::ChunkRef& place, ByteView bytes) {
    return builder.is_stored_at(place, bytes);
  };
  return hints.reopen && has_stored_content(*hints.reopen(), stored, earlier_.lookup(), is_stored_at, compared_bytes_);
}

void VersionMerger::finish(write::ArchiveBuilder& builder) {
  while (next_earlier() != nullptr) {
    advance_earlier(builder);
  }

  if (const std::string names = vanished_ ? vanished_->listed() : ""; !names.empty()) {
    reporter_.notice("the whole contents are replaced, so the new version does not have " + names,
                     {Remedy::read_version, earlier_number_});
  }
}

const format::Piece* VersionMerger::next_earlier() {
  if (!cursor_.segment || cursor_.row == cursor_.segment->pieces.size()) {
    if (next_position_ == earlier_.segments().size()) {
      return nullptr;
    }
    cursor_ = piece_at(next_position_++, 0);
  }
  return &cursor_.get();
}

void VersionMerger::advance_earlier(write::ArchiveBuilder& builder) {
  const Entry& entry = cursor_.get().entry;
  const bool is_kept = !dropped_.contains(entry);
  if (vanished_ && is_kept) {
    vanished_->note_added(entry.path);
  } else if (vanished_) {
    vanished_->note_earlier(entry.path);
  }

  if (is_kept) {
    if (format::path_less(highest_kept_path_, entry.path)) {
      highest_kept_path_ = entry.path;
    }

    if (entry.type == EntryType::hard_link) {
      keep_link(builder, cursor_);
    } else {
      builder.keep(cursor_, earlier_.stamps_at(cursor_.position)->at(cursor_.row));
    }
  }
  cursor_.row += 1;
}

/// A link that stays keeps the content that it had. If its target is replaced, the first such link takes that over.
void VersionMerger::keep_link(write::ArchiveBuilder& builder, const write::EarlierPiece& link) {
  const Entry& entry = link.get().entry;

  Entry target;
  if (!dropped_.contains({.path = entry.link_target}) ||
      !frames::survives([&] { target = earlier_.lookup().resolve(entry); })) {
    builder.keep(link, format::no_stamp);
    return;
  }

  const write::EarlierPiece first = first_piece_of(target);
  const std::uint64_t locator = first.get().entry.locator;
  if (target.path == entry.link_target && locator < is_unchanged_.size() && is_unchanged_[locator]) {
    builder.keep(link, format::no_stamp);
    return;
  }

  if (const auto [new_target, is_first] = new_targets_.try_emplace(target.locator, entry.path); is_first) {
    target.path = entry.path;
    add_with_earlier_content(builder, target, first, format::no_stamp);
  } else {
    format::Piece redirected = link.get();
    redirected.entry.link_target = new_target->second;
    builder.push(std::move(redirected));
  }
}

write::EarlierPiece VersionMerger::piece_at(std::size_t position, std::size_t row) {
  return {position, earlier_.lookup().segment_at(position), row};
}

std::optional<VersionMerger::EarlierEntry> VersionMerger::find_earlier(const std::string& path) {
  const format::Piece* next = next_earlier();
  if (next != nullptr && next->entry.path == path && !next->is_unfinished && !next->is_continuation()) {
    return EarlierEntry{cursor_, next->entry.size, next->entry.locator};
  }

  const std::optional<Entry> found = earlier_.lookup().find(path);
  return found ? std::optional{EarlierEntry{first_piece_of(*found), found->size, found->locator}} : std::nullopt;
}

write::EarlierPiece VersionMerger::first_piece_of(const Entry& entry) {
  const catalog::Locator place = earlier_.lookup().first_place_of(entry);
  return piece_at(place.segment, place.row);
}

bool VersionMerger::add_with_earlier_content(write::ArchiveBuilder& builder, const Entry& entry,
                                             const write::EarlierPiece& first, format::Stamp stamp) {
  // `size` and `locator` differ from piece to piece.
  const auto as_in = [&entry](const format::Piece& piece) {
    Entry same = entry;
    same.size = piece.entry.size;
    same.locator = piece.entry.locator;
    return same;
  };

  const bool is_unchanged = as_in(first.get()) == first.get().entry;
  for_each_piece(first, [&](const write::EarlierPiece& earlier) {
    const format::Stamp own_stamp = earlier.get().is_unfinished ? format::no_stamp : stamp;
    if (is_unchanged) {
      builder.keep(earlier, own_stamp);
    } else {
      format::Piece piece = earlier.get();
      piece.entry = as_in(piece);
      builder.push(std::move(piece), own_stamp);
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

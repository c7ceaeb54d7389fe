// The merge of two lists in path order, the entries that are added and those of the previous version, which gives the
// catalog of the new version.
#pragma once

#include "versions/dropped_paths.hpp"
#include "versions/last_version.hpp"
#include "versions/vanished_names.hpp"
#include "write/merger.hpp"

#include <unordered_map>
#include <vector>

namespace coffret::versions {

/// If the version before is not sorted, the result is just as right, but shares less of its catalog.
class VersionMerger final : public write::Merger {
 public:
  VersionMerger(LastVersion& last, const Reporter& reporter)
      : earlier_{last.catalog()}, earlier_number_{last.version_number}, reporter_{reporter} {}

  bool holds(const std::string& root) override { return earlier_.holds(root); }
  bool any_file_below(const std::string& root, const PathTest& is_wanted) override {
    return earlier_.any_file_below(root, dropped_, is_wanted);
  }
  bool records_mount_points() override { return earlier_.records_mount_points(); }
  std::vector<std::string> kept_mount_points() override { return earlier_.kept_mount_points(dropped_); }
  void drop(const std::string& root) override;
  void spare(const std::string& root) override { dropped_.spare_tree(root); }

  void add(write::ArchiveBuilder& builder, Entry entry, Source* content, const write::ChangeHints& hints) override;
  void finish(write::ArchiveBuilder& builder) override;

 private:
  /// An entry of the version before.
  struct EarlierEntry {
    write::EarlierPiece first;
    std::uint64_t size_bytes = 0;
    std::uint64_t locator = 0;
  };

  /// Drops what the version before has in the entry's place, and keeps what comes before it.
  void make_way_for(write::ArchiveBuilder& builder, const Entry& entry);

  /// For a file that has the earlier one's size. False also if that cannot be told without storing it.
  bool is_content_as_before(write::ArchiveBuilder& builder, const Entry& file, const EarlierEntry& earlier,
                            const write::ChangeHints& hints);

  /// Throws if `dropped` has an entry that has been kept already.
  void check_not_kept(const std::string& path, const DroppedPaths& dropped);

  // The traversal of the version before. Null at its end.
  const format::Piece* next_earlier();
  void advance_earlier(write::ArchiveBuilder& builder);
  void keep_link(write::ArchiveBuilder& builder, const write::EarlierPiece& link);

  write::EarlierPiece piece_at(std::size_t position, std::size_t row);

  std::optional<EarlierEntry> find_earlier(const std::string& path);
  write::EarlierPiece first_piece_of(const Entry& entry);

  /// Calls `visit` with `first` and the pieces that continue it.
  template <class Visit>
  void for_each_piece(write::EarlierPiece first, Visit&& visit);

  /// Gives `entry` the content of an earlier one. Returns true if nothing else has changed either.
  bool add_with_earlier_content(write::ArchiveBuilder& builder, const Entry& entry, const write::EarlierPiece& first,
                                format::Stamp stamp);
  bool has_earlier_content(const format::Piece& piece, const write::EarlierPiece& first);

  EarlierCatalog& earlier_;
  std::uint32_t earlier_number_;
  const Reporter& reporter_;
  DroppedPaths dropped_;
  std::optional<VanishedNames> vanished_;  // once all is dropped

  Buffer compared_bytes_;

  write::EarlierPiece cursor_;
  std::size_t next_position_ = 0;
  std::string highest_kept_path_;

  std::vector<bool> is_unchanged_;  // by first locator: dropped, and added again as it was
  std::unordered_map<std::uint64_t, std::string>
      new_targets_;  // by locator: which link has the content of a dropped file now
};

}  // namespace coffret::versions

// Merges the entries that are added with those of the version before, in path order.
#pragma once

#include "versions/dropped_paths.hpp"
#include "versions/last_version.hpp"
#include "versions/vanished_names.hpp"
#include "write/merger.hpp"

#include <map>
#include <vector>

namespace coffret::versions {

/// If the version before is not sorted, the result is just as right, but shares less of its catalog.
class VersionMerger final : public write::Merger {
 public:
  VersionMerger(LastVersion& last, const Reporter& reporter) : last_{last}, reporter_{reporter} {}

  bool holds(const std::string& root) override;
  void drop(const std::string& root) override;
  void add(write::ArchiveBuilder& builder, Entry entry, Source* content, write::Trust trust) override;
  void finish(write::ArchiveBuilder& builder) override;

 private:
  /// Calls `is_wanted` with the earlier entries that may lie within `root`, until it returns true.
  template <class IsWanted>
  bool any_around(const std::string& root, IsWanted&& is_wanted);

  /// Throws if `dropped` has an entry that has been kept already.
  void check_not_passed(const std::string& path, const DroppedPaths& dropped);

  // The walk through the version before. Null at its end.
  const format::Piece* next_earlier();
  void pass_earlier(write::ArchiveBuilder& builder);
  void keep_link(write::ArchiveBuilder& builder, const write::EarlierPiece& link);

  write::EarlierPiece piece_at(std::size_t position, std::size_t row);

  /// The first piece of the earlier entry with this path, if all its pieces can be had.
  std::optional<write::EarlierPiece> find_earlier(const std::string& path, std::uint64_t& size_bytes);
  write::EarlierPiece first_piece_of(const Entry& entry);

  /// Calls `visit` with `first` and the pieces that continue it.
  template <class Visit>
  void for_each_piece(write::EarlierPiece first, Visit&& visit);

  /// Gives `entry` the content of an earlier one. Returns true if nothing else has changed either.
  bool add_with_earlier_content(write::ArchiveBuilder& builder, const Entry& entry, const write::EarlierPiece& first);
  bool has_earlier_content(const format::Piece& piece, const write::EarlierPiece& first);

  LastVersion& last_;
  const Reporter& reporter_;
  DroppedPaths dropped_;
  std::optional<VanishedNames> vanished_;  // once all is dropped

  write::EarlierPiece cursor_;
  std::size_t next_position_ = 0;
  std::string highest_passed_path_;

  std::vector<bool> is_unchanged_;                  // by first locator: dropped, and added again as it was
  std::map<std::uint64_t, std::string> stand_ins_;  // by locator: which link has the content of a dropped file now
};

}  // namespace coffret::versions

// The dry run of VersionMerger: it tells how entries would change the previous version, and writes nothing.
#pragma once

#include <coffret/preview.hpp>

#include "catalog/path_set.hpp"
#include "versions/earlier_catalog.hpp"
#include "write/merger.hpp"

namespace coffret::versions {

class VersionPreviewer final : public write::EarlierPaths {
 public:
  /// Both outlive it.
  VersionPreviewer(catalog::IndexedArchive& archive, catalog::Lookup& lookup) : earlier_{archive, lookup} {}

  bool holds(const std::string& root) override { return earlier_.holds(root); }
  bool any_file_below(const std::string& root, const PathTest& is_wanted) override {
    return earlier_.any_file_below(root, dropped_, is_wanted);
  }
  bool records_mount_points() override { return earlier_.records_mount_points(); }
  std::vector<std::string> kept_mount_points() override { return earlier_.kept_mount_points(dropped_); }
  void drop(const std::string& root) override { dropped_.add_tree(root); }
  void spare(const std::string& root) override { dropped_.spare_tree(root); }

  /// Empty if the version before has the entry as it is.
  std::optional<Change> add(const Entry& entry, const write::ChangeHints& hints);

  /// For when all entries have been added: whether this one of the version before is in the new one no more.
  bool is_removed(const Entry& earlier) const { return dropped_.contains(earlier) && !added_.contains(earlier.path); }

 private:
  bool is_content_as_before(const Entry& earlier, const write::ChangeHints& hints);

  EarlierCatalog earlier_;
  DroppedPaths dropped_;
  catalog::PathSet added_;
  Buffer compared_bytes_;
};

}  // namespace coffret::versions

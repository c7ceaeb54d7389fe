// The catalog of the previous version, with the queries that adding a version and previewing one both need.
#pragma once

#include "catalog/lookup.hpp"
#include "format/stamps.hpp"
#include "versions/dropped_paths.hpp"

#include <functional>

namespace coffret::versions {

class EarlierCatalog {
 public:
  /// Both outlive it.
  EarlierCatalog(catalog::IndexedArchive& archive, catalog::Lookup& lookup);

  const std::vector<format::SegmentRecord>& segments() const { return archive_.segments(); }
  catalog::Lookup& lookup() { return lookup_; }

  /// Calls `is_wanted` with the entries that may lie within `root`, until it returns true.
  bool any_around(const std::string& root, const std::function<bool(const Entry&)>& is_wanted);

  // As in write::EarlierPaths.
  bool holds(const std::string& root);
  bool any_file_below(const std::string& root, const DroppedPaths& dropped,
                      const std::function<bool(const std::string&)>& is_wanted);
  bool records_mount_points() const { return archive_.layout().index.extension.mount_points.has_value(); }
  std::vector<std::string> kept_mount_points(const DroppedPaths& dropped) const;

  /// Empty if the segment has none, or they are damaged.
  std::shared_ptr<const format::StampList> stamps_at(std::size_t position);

  /// Whether the file with this locator was stored with that stamp.
  bool has_stamp(std::uint64_t locator, format::Stamp stamp);

 private:
  format::StampList load_stamps(std::size_t position);

  catalog::IndexedArchive& archive_;
  catalog::Lookup& lookup_;
  codec::PayloadDecoder decoder_;
  SharedCache<format::StampList> stamps_;
};

}  // namespace coffret::versions

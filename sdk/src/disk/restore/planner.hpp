// Planner decides where each extracted entry goes, and what becomes of anything in its way. It does so in archive
// order, so that the result does not depend on the workers' timing.
#pragma once

#include <coffret/reader.hpp>

#include "catalog/path_set.hpp"
#include "disk/restore/destination.hpp"
#include "os/status.hpp"

#include <functional>
#include <map>
#include <optional>
#include <string>

namespace coffret::disk {

/// For the calling thread.
class Planner {
 public:
  struct Plan {
    Placement placement;
    int directory = -1;  ///< open until the next call
    std::optional<os::Status> existing;
    bool is_skipped = false;
  };

  /// `settle` waits until all earlier entries are on disk. `archive` is the file being read, which is never replaced.
  Planner(Destination& destination, const ExtractOptions& options, std::optional<os::FileIdentity> archive,
          std::function<void()> settle);

  /// How many directories it keeps open to save time.
  static std::size_t kept_directories();

  /// Where a path of the archive leads; empty if stripping leaves nothing of it.
  std::string_view destination_of(std::string_view archive_path) const;

  /// Makes the directories above the entry. Throws if the entry cannot be placed.
  Plan plan(const Entry& entry, const std::string& path);

  /// Whether the entry was given its place, and no entry of another path has been given that since.
  bool holds_its_place(std::string_view archive_path) const;

  /// Whether one entry can ever take the place of another with a different path.
  bool may_displace() const;

 private:
  void make_implied_directory(int parent, std::string_view path);
  void resolve_conflict(const Entry& entry, Plan& plan, bool is_path_reused);
  void record_placement(const Entry& entry, const Placement& placement, bool is_path_reused);
  void follow_policy(Plan& plan, Placement::Replace replace) const;
  const catalog::PathSet& placed_paths() const {
    return options_.strip_components > 0 ? placed_paths_ : placed_sources_;
  }

  Destination& destination_;
  const ExtractOptions& options_;
  std::optional<os::FileIdentity> archive_;
  std::function<void()> settle_;
  DirectoryCursor cursor_;
  std::optional<os::FileIdentity> fresh_directory_;  // the last one that was found to be

  catalog::PathSet placed_sources_;
  catalog::PathSet placed_paths_;  // only when stripping makes the two differ
  catalog::PathSet implied_paths_;
  std::map<std::string, std::string, std::less<>>
      last_sources_;  // of the places that stripping has led to more than once
};

}  // namespace coffret::disk

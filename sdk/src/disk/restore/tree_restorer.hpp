// TreeRestorer runs one extraction into a directory. It hands files to the workers, and itself makes everything else,
// in archive order.
#pragma once

#include <coffret/reader.hpp>

#include "disk/restore/attributes.hpp"
#include "disk/restore/open_directories.hpp"
#include "disk/restore/planner.hpp"
#include "extract/extraction.hpp"
#include "os/status.hpp"

#include <map>
#include <vector>

namespace coffret::disk {

class TreeRestorer {
 public:
  TreeRestorer(const reader::JobContext& context, const std::filesystem::path& directory, const ExtractOptions& options,
               std::optional<os::FileIdentity> archive);

  ReadSummary run();

 private:
  /// Hard links wait until their targets are on disk.
  struct WaitingLink {
    Placement placement;
    std::string target;
  };

  template <class Step>
  bool attempt_to_make(const std::string& path, Step&& step);

  void restore(const format::Piece& piece);
  void restore_content(const format::Piece& piece, const std::string& path, Planner::Plan plan);
  void restore_hard_link(const Entry& link, const Planner::Plan& plan);
  void restore_directory(const Entry& entry, const Planner::Plan& plan);
  bool make_directory(const Entry& entry, const Planner::Plan& plan);
  extract::Remarks make_special(const Entry& entry, const Planner::Plan& plan);
  void make_link(const WaitingLink& link);
  void settle();
  Attributes attributes_of(const Entry& entry, const Placement& placement);

  const ExtractOptions& options_;
  const Reporter& reporter_;
  Destination destination_;
  Planner planner_;
  Accounts accounts_;
  bool is_root_;
  std::string path_;  // where the current entry goes

  OpenDirectories directories_;
  std::vector<WaitingLink> links_;
  std::map<std::uint64_t, std::string> stand_ins_;  // by a target's locator: the link that has its content

  std::vector<DirectoryCursor> worker_cursors_;
  DirectoryCursor link_cursor_;
  DirectoryCursor target_cursor_;
  extract::Extraction extraction_;  // last, since its workers use the rest
};

}  // namespace coffret::disk

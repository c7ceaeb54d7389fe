// Looking at trees on disk as Writer::add_trees would, without writing an archive.
#pragma once

#include <coffret/export.h>
#include <coffret/compare.hpp>
#include <coffret/entry.hpp>
#include <coffret/observer.hpp>
#include <coffret/writer.hpp>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace coffret {

struct PreviewOptions {
  /// The archive that would be written, if it has a name, so that it is left out of itself.
  std::filesystem::path archive{};
  bool append = false;  ///< whether it would get a new version, rather than be replaced

  /// Opens no file. The entries then lack extended attributes, and a file that cannot be read goes unnoticed.
  bool status_only = false;

  Observer observer{};
};

/// Calls `visit` with each entry that would be stored, in order. No content is read.
COFFRET_API void preview_trees(const std::vector<std::filesystem::path>& paths, const TreeOptions& trees,
                               const std::function<void(const Entry&)>& visit, const PreviewOptions& options = {});

/// For Writer::preview_version.
struct VersionPreview {
  /// Is called with each entry that would be added, changed or removed; never with Change::metadata. A file is read
  /// only if nothing else tells whether it has changed.
  std::function<void(Change change, const Entry& entry)> on_change{};

  std::vector<std::string> removed{};  ///< the paths that Writer::remove would be given first
  Observer observer{};
};

}  // namespace coffret

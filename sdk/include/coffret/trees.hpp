// Looking at trees on disk as Writer::add_trees would, without writing an archive.
#pragma once

#include <coffret/export.h>
#include <coffret/entry.hpp>
#include <coffret/observer.hpp>
#include <coffret/writer.hpp>

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace coffret {

/// What a path on disk is called in an archive: tidy, and without a leading '/' or anything up to its last "..".
COFFRET_API std::string stored_name(std::string_view path);

struct PreviewOptions {
  /// The archive that would be written, if it has a name, so that it is left out of itself.
  std::filesystem::path archive;
  bool is_added_to = false;  ///< rather than replaced

  /// Opens no file. The entries then lack extended attributes, and a file that cannot be read goes unnoticed.
  bool is_quick = false;

  Observer observer;
};

/// Calls `visit` with each entry that would be stored, in order. No content is read.
COFFRET_API void preview_trees(const std::vector<std::filesystem::path>& paths, const TreeOptions& trees,
                               const std::function<void(const Entry&)>& visit, const PreviewOptions& options = {});

}  // namespace coffret

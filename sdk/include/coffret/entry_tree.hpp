// An archive's entries as the tree that extracting them would make. See Reader::tree.
#pragma once

#include <coffret/export.h>
#include <coffret/entry.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace coffret {

/// Of a path that occurs twice, the tree has the later entry. The names of a hard-linked file lead to one node.
/// It is a plain value, which needs no Reader and which any number of threads may read.
struct COFFRET_API EntryTree {
  /// A position in `nodes`.
  using NodeId = std::size_t;
  static constexpr NodeId root = 0;

  struct Name {
    std::string name;
    NodeId node = 0;
  };

  struct Node {
    /// It has the path under which it was stored. It is a hard link only if a selection left out the target.
    Entry entry;

    /// A directory that only the paths below it speak of, as the root is. It has no path and no owner, the mode 0755,
    /// and the time of the newest entry.
    bool is_implied = false;

    /// How many names lead to it; 0 if later entries took them all, and for the root.
    std::uint64_t name_count = 0;

    // Of a directory.
    NodeId parent = root;
    std::vector<Name> children;  ///< sorted by their bytes
  };

  std::vector<Node> nodes;

  std::optional<NodeId> find(NodeId directory, std::string_view name) const;
};

}  // namespace coffret

// What differs between an archive and a directory, or between two versions. See Reader::compare.
//
//   reader.compare("restored", {}, [](const coffret::Difference& found) { std::cout << found.path << '\n'; });
#pragma once

#include <coffret/entry.hpp>
#include <coffret/reader.hpp>

#include <optional>
#include <string>
#include <vector>

namespace coffret {

enum class Change {
  added,
  removed,
  changed,   ///< in its type, content, target or device, and perhaps in more
  metadata,  ///< only in other aspects
};

enum class Aspect {
  type,  ///< if this differs, nothing else is compared
  content,
  target,  ///< of a symlink
  device,
  mode,  ///< this and all after it are metadata
  owner,
  time,
  attributes,
  hard_links,  ///< which of the earlier paths are other names for it
};

struct Difference {
  std::string path;
  Change change = Change::changed;
  std::vector<Aspect> aspects;  ///< in the order above; none if it is added or removed

  // A hard link is given as the file that it stands for.
  std::optional<Entry> before;
  std::optional<Entry> after;
};

struct CompareOptions {
  /// They select from both sides. "." asks for the whole directory, whatever the archive was made from.
  Selection paths{};

  /// Globs, as in TreeOptions. What they match is left out of both sides.
  std::vector<std::string> exclude{};

  /// What is not to be compared.
  std::vector<Aspect> ignore{};
};

}  // namespace coffret

// One of the two trees that are compared: a version of an archive, or a directory on disk.
#pragma once

#include <coffret/entry.hpp>

#include "compare/content.hpp"

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace coffret::compare {

/// The same for all the names of one file, on one side.
using Identity = std::pair<std::uint64_t, std::uint64_t>;

/// What a path leads to. The top is an implied directory with an empty path.
struct Item {
  std::string path;
  Entry entry;  ///< never a hard link
  bool is_implied = false;
  Identity identity;
  bool has_other_names = false;
  bool predates_archive = false;  ///< on disk: it was there, as it is, when the archive was written

  bool is_directory() const { return entry.type == EntryType::directory; }
};

/// It is walked in path order.
class Side {
 public:
  virtual ~Side() = default;

  /// Sorted.
  virtual std::vector<std::string> names_in(const Item& directory) = 0;

  /// `stored` is what the earlier side has by that name, if anything. Where the archive could not have recorded or
  /// restored something, the result agrees with it.
  virtual std::optional<Item> find(const Item& directory, const std::string& name, const Item* stored) = 0;

  virtual std::unique_ptr<Content> open(const Item& file) = 0;
};

}  // namespace coffret::compare

// A version of an archive as one side of a comparison.
#pragma once

#include <coffret/entry_tree.hpp>

#include "catalog/lookup.hpp"
#include "compare/side.hpp"

namespace coffret::compare {

class ArchiveSide final : public Side {
 public:
  /// `tree` has every entry of the version that `lookup` reads.
  ArchiveSide(EntryTree tree, catalog::Lookup& lookup) : tree_{std::move(tree)}, lookup_{lookup} {}

  std::vector<std::string> names_in(const Item& directory) override;
  std::optional<Item> find(const Item& directory, const std::string& name, const Item* stored) override;
  std::unique_ptr<Content> open(const Item& file) override;

  const EntryTree& tree() const { return tree_; }

 private:
  EntryTree tree_;
  catalog::Lookup& lookup_;
};

}  // namespace coffret::compare

#include "compare/archive_side.hpp"

#include "catalog/file_content.hpp"
#include "format/path.hpp"

namespace coffret::compare {
namespace {

/// A run is an extent. Its block is decoded only if the bytes are asked for.
class StoredContent final : public Content {
 public:
  StoredContent(catalog::Lookup& lookup, const Entry& file) : content_{lookup, file} {}

  Run next_run() override {
    if (std::exchange(has_begun_, true) && content_.extent() != nullptr) {
      content_.skip_extent();
    }

    const format::Extent* extent = content_.extent();
    return extent == nullptr ? Run{} : Run{extent->size_bytes, !extent->chunk, extent->chunk};
  }

  ByteView bytes() override { return content_.bytes(); }

 private:
  catalog::FileContent content_;
  bool has_begun_ = false;
};

EntryTree::NodeId node_of(const Item& item) {
  return item.identity.second;
}

}  // namespace

std::vector<std::string> ArchiveSide::names_in(const Item& directory) {
  const std::vector<EntryTree::Name>& children = tree_.nodes[node_of(directory)].children;

  std::vector<std::string> names;
  names.reserve(children.size());
  for (const EntryTree::Name& child : children) {
    names.push_back(child.name);
  }
  return names;
}

std::optional<Item> ArchiveSide::find(const Item& directory, const std::string& name, const Item* /*stored*/) {
  const std::optional<EntryTree::NodeId> found = tree_.find(node_of(directory), name);
  if (!found) {
    return std::nullopt;
  }

  const EntryTree::Node& node = tree_.nodes[*found];
  return Item{.path = format::join_path(directory.path, name),
              .entry = node.entry,
              .is_implied = node.is_implied,
              .identity = {0, *found},
              .has_other_names = node.name_count > 1};
}

std::unique_ptr<Content> ArchiveSide::open(const Item& file) {
  return std::make_unique<StoredContent>(lookup_, tree_.nodes[node_of(file)].entry);
}

}  // namespace coffret::compare

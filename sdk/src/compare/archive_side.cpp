#include "compare/archive_side.hpp"

#include "format/path.hpp"

namespace coffret::compare {
namespace {

/// A run is an extent. Its block is decoded only if the bytes are asked for.
class StoredContent final : public Content {
 public:
  StoredContent(read::Lookup& lookup, const Entry& file) : lookup_{lookup}, file_{file} {}

  Run next_run() override {
    if (next_extent_ == piece_.extents.size()) {
      if (piece_.entry.size == file_.size) {
        return {};
      }
      piece_ = lookup_.piece_at(file_, piece_.entry.size);
      next_extent_ = 0;
    }

    const format::Extent& extent = piece_.extents[next_extent_++];
    chunk_ = {};
    return {extent.size_bytes, !extent.chunk, extent.chunk};
  }

  ByteView bytes() override {
    if (const format::Extent& extent = piece_.extents[next_extent_ - 1]; chunk_.empty() && extent.chunk) {
      block_ = lookup_.block(extent.chunk->block);
      chunk_ = read::chunk_bytes(extent, block_->view());
    }
    return chunk_;
  }

 private:
  read::Lookup& lookup_;
  const Entry& file_;

  format::Piece piece_;
  std::size_t next_extent_ = 0;
  std::shared_ptr<const Buffer> block_;
  ByteView chunk_;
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

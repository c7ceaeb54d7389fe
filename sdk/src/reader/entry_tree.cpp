// From a list of entries, in any order, to a tree.
#include <coffret/entry_tree.hpp>
#include <coffret/reader.hpp>

#include "format/path.hpp"
#include "reader/reader_state.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace coffret {
namespace {

class TreeBuilder {
 public:
  using NodeId = EntryTree::NodeId;

  /// With a selection, the target of a hard link may be missing for good reason.
  explicit TreeBuilder(bool has_all_entries) : has_all_entries_{has_all_entries} { add_implied(EntryTree::root); }

  /// Throws if the entry has no place in the tree.
  void add(const Entry& entry) {
    if (!format::is_safe_path(entry.path)) {
      format::fail_damaged("its path is unsafe");
    }

    const std::optional<NodeId> target = target_of(entry);
    const NodeId parent = make_directories(format::parent_of(entry.path));
    const auto [place, is_new] = names_.try_emplace({parent, std::string{format::leaf_of(entry.path)}});
    newest_ = std::max(newest_.value_or(entry.modified), entry.modified);

    if (!is_new && is_directory(place->second) && entry.type == EntryType::directory) {
      tree_.nodes[place->second].entry = entry;
      tree_.nodes[place->second].is_implied = false;
      return;
    }
    if (!is_new && has_children(place->second)) {
      throw Error{ErrorCode::already_exists, "a directory that is not empty has its name"};
    }

    if (!target) {
      tree_.nodes.push_back({.entry = entry, .parent = parent});
    }
    place->second = target.value_or(tree_.nodes.size() - 1);
  }

  EntryTree finish() {
    while (!names_.empty()) {
      auto row = names_.extract(names_.begin());
      tree_.nodes[row.key().first].children.push_back({std::move(row.key().second), row.mapped()});
      tree_.nodes[row.mapped()].name_count += 1;
    }

    for (EntryTree::Node& node : tree_.nodes) {
      if (node.is_implied) {
        node.entry.modified = newest_.value_or(Timestamp{});
      }
    }
    return std::move(tree_);
  }

 private:
  bool is_directory(NodeId node) const { return tree_.nodes[node].entry.type == EntryType::directory; }

  bool has_children(NodeId node) const {
    const auto first = names_.lower_bound({node, ""});
    return first != names_.end() && first->first.first == node;
  }

  NodeId add_implied(NodeId parent) {
    tree_.nodes.push_back(
        {.entry = {.type = EntryType::directory, .mode = 0755}, .is_implied = true, .parent = parent});
    return tree_.nodes.size() - 1;
  }

  std::optional<NodeId> find(std::string_view path) const {
    NodeId node = EntryTree::root;
    for (const std::string_view part : format::split_path(path)) {
      const auto place = names_.find({node, std::string{part}});
      if (place == names_.end()) {
        return std::nullopt;
      }
      node = place->second;
    }
    return node;
  }

  std::optional<NodeId> target_of(const Entry& entry) const {
    if (entry.type != EntryType::hard_link) {
      return std::nullopt;
    }
    if (!format::is_safe_path(entry.link_target)) {
      format::fail_damaged("it is a hard link to an unsafe path");
    }

    const std::optional<NodeId> target = find(entry.link_target);
    if (target ? is_directory(*target) : has_all_entries_) {
      throw catalog::dangling_link(entry);
    }
    return target;
  }

  /// The last directory has a child by the next call, so nothing can have replaced it.
  NodeId make_directories(std::string_view path) {
    if (path == last_path_) {
      return last_directory_;
    }

    NodeId node = EntryTree::root;
    for (const std::string_view part : format::split_path(path)) {
      const auto [place, is_new] = names_.try_emplace({node, std::string{part}});
      if (is_new) {
        place->second = add_implied(node);
      }

      node = place->second;
      if (!is_directory(node)) {
        const std::string_view obstacle{path.begin(), part.end()};
        throw Error{ErrorCode::unsafe_path,
                    fmt::format("its path leads through \"{}\", which is no directory", printable(obstacle))};
      }
    }

    last_path_ = path;
    last_directory_ = node;
    return node;
  }

  bool has_all_entries_;
  EntryTree tree_;
  std::map<std::pair<NodeId, std::string>, NodeId> names_;  // by directory and name
  std::optional<Timestamp> newest_;

  std::string last_path_;
  NodeId last_directory_ = EntryTree::root;
};

}  // namespace

std::optional<EntryTree::NodeId> EntryTree::find(NodeId directory, std::string_view name) const {
  const std::vector<Name>& children = nodes[directory].children;
  const auto place =
      std::partition_point(children.begin(), children.end(), [name](const Name& child) { return child.name < name; });
  return place != children.end() && place->name == name ? std::optional{place->node} : std::nullopt;
}

EntryTree Reader::tree(const Selection& paths, const std::vector<std::string>& exclude) const {
  TreeBuilder builder{paths.empty() && exclude.empty()};
  for (const Entry& entry : entries(paths, exclude)) {
    state_->named([&] {
      state_->context().reporter.check_cancelled();
      try {
        builder.add(entry);
      } catch (const Error& error) {
        state_->context().reporter.problem(entry.path.empty() ? "\"\"" : entry.path, error);
      }
    });
  }
  return builder.finish();
}

}  // namespace coffret

#include "listing/tree_listing.hpp"

#include <coffret/text.hpp>

#include "console/page_layout.hpp"
#include "console/quantities.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <map>

namespace coffret::cli {
namespace {

constexpr std::size_t tree_size_columns = 10;
constexpr std::size_t tree_step_columns = 4;
constexpr std::size_t min_tree_name_columns = 12;

/// Row 0 is the root, which is not shown.
struct TreeRow {
  std::string_view name;
  const EntryTree::Node* node = nullptr;
  std::size_t parent = 0;
  std::size_t depth = 0;
  bool is_last = true;
  std::size_t first_name = 0;  ///< the row of an earlier name for the same file, or 0
  std::uint64_t bytes = 0;
};

/// In path order, without recursion: a path may have thousands of parts.
std::vector<TreeRow> rows_of(const EntryTree& tree) {
  std::vector<TreeRow> rows;
  std::vector<TreeRow> waiting{{.node = &tree.nodes[EntryTree::root]}};
  std::map<const EntryTree::Node*, std::size_t> first_names;

  while (!waiting.empty()) {
    const std::size_t position = rows.size();
    TreeRow& row = rows.emplace_back(waiting.back());
    waiting.pop_back();

    if (row.node->name_count > 1) {
      const auto [first, is_first] = first_names.try_emplace(row.node, position);
      row.first_name = is_first ? 0 : first->second;
    }
    row.bytes = row.first_name == 0 ? row.node->entry.size : 0;

    const std::vector<EntryTree::Name>& children = row.node->children;
    for (auto child = children.rbegin(); child != children.rend(); ++child) {
      waiting.push_back({child->name, &tree.nodes[child->node], position, row.depth + 1, child == children.rbegin()});
    }
  }

  // A few sparse files can add up to more than 64 bits hold.
  for (std::size_t position = rows.size() - 1; position > 0; --position) {
    std::uint64_t& sum = rows[rows[position].parent].bytes;
    sum += std::min(rows[position].bytes, std::numeric_limits<std::uint64_t>::max() - sum);
  }
  return rows;
}

class TreePrinter {
 public:
  explicit TreePrinter(const EntryTree& tree) : rows_{rows_of(tree)} {}

  void print(Console& console) const {
    std::uint64_t directories = 0;
    for (std::size_t position = 1; position < rows_.size(); ++position) {
      directories += rows_[position].node->entry.type == EntryType::directory ? 1 : 0;
      console.print(line(rows_[position]));
    }

    console.print(page_.field(fmt::format("{:>{}}", format_size(rows_.front().bytes), tree_size_columns),
                              fmt::format("in {} and {}", format_count(directories, "directory", "directories"),
                                          format_count(rows_.size() - 1 - directories, "file", "files"))));
  }

 private:
  std::string line(const TreeRow& row) const {
    const EntryType type = row.node->entry.type;
    const bool has_size = type == EntryType::directory || (type == EntryType::file && row.first_name == 0);
    std::string name = label(row);
    std::size_t steps = row.depth - 1;

    // On a narrow terminal the outer branches give way first, and then the middle of the name.
    if (const Terminal& terminal = page_.terminal(); terminal.is_terminal) {
      const std::size_t room =
          std::max(terminal.columns, tree_size_columns + 2 + min_tree_name_columns) - tree_size_columns - 2;
      steps = std::min(steps, (room - min_tree_name_columns) / tree_step_columns);
      name = page_.shortened(name, room - steps * tree_step_columns);
    }

    const Colour colour = type == EntryType::directory ? Colour::blue
                          : type == EntryType::symlink ? Colour::cyan
                                                       : Colour::plain;
    return fmt::format("{:>{}}  {}{}\n", has_size ? format_size(row.bytes) : "", tree_size_columns,
                       page_.coloured(Colour::faint, branches(row, steps)), page_.coloured(colour, name));
  }

  std::string label(const TreeRow& row) const {
    const Entry& entry = row.node->entry;
    std::string name = printable(row.name);
    if (row.first_name != 0) {
      return name + " link to " + printable(path_of(rows_[row.first_name]));
    }
    if (entry.type == EntryType::directory) {
      return name + '/';
    }
    if (entry.link_target.empty()) {
      return name;
    }
    return name + (entry.type == EntryType::symlink ? " -> " : " link to ") + printable(entry.link_target);
  }

  std::string path_of(const TreeRow& row) const {
    std::string path{row.name};
    for (std::size_t above = row.parent; above != 0; above = rows_[above].parent) {
      path.insert(0, 1, '/').insert(0, rows_[above].name);
    }
    return path;
  }

  /// The innermost `steps` of them. If there are more, dots stand in the outermost one.
  std::string branches(const TreeRow& row, std::size_t steps) const {
    const bool draws = page_.draws_lines();
    std::vector<std::string_view> parts;

    for (const TreeRow* at = &row; parts.size() < steps; at = &rows_[at->parent]) {
      if (at == &row) {
        parts.emplace_back(at->is_last ? (draws ? "└── " : "`-- ") : (draws ? "├── " : "|-- "));
      } else {
        parts.emplace_back(at->is_last ? "    " : (draws ? "│   " : "|   "));
      }
    }
    if (steps > 0 && steps < row.depth - 1) {
      parts.back() = "... ";
    }

    std::string text;
    std::for_each(parts.rbegin(), parts.rend(), [&text](std::string_view part) { text += part; });
    return text;
  }

  PageLayout page_;
  std::vector<TreeRow> rows_;
};

}  // namespace

void print_tree(const EntryTree& tree, Console& console) {
  TreePrinter{tree}.print(console);
}

}  // namespace coffret::cli

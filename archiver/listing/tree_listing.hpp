// The output of `list --tree`.
#pragma once

#include <coffret/entry_tree.hpp>

#include "console/console.hpp"

namespace coffret::cli {

/// A directory's size is that of all the content below it, in which a hard-linked file counts at its first name.
void print_tree(const EntryTree& tree, Console& console);

}  // namespace coffret::cli

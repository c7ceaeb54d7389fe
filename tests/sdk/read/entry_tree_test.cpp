// The tree of an untidy archive.
#include <coffret/entry_tree.hpp>

#include "sdk/support/archives.hpp"
#include "sdk/support/hand_made_archive.hpp"

#include <gtest/gtest.h>

namespace coffret::test {
namespace {

const EntryTree::Node& node_at(const EntryTree& tree, const Paths& parts) {
  EntryTree::NodeId node = EntryTree::root;
  for (const std::string& part : parts) {
    node = tree.find(node, part).value_or(tree.nodes.size());
  }
  return tree.nodes.at(node);
}

TEST(EntryTree, LaterEntryTakesTheNameAndLinksKeepTheEarlierFile) {
  HandMadeArchive made;
  made.add({.path = "d/z"}, "old").add(hard_link_entry("one", "d/z")).add(hard_link_entry("two", "one"));
  made.add({.path = "d/z"}, "newer").add({.path = "d/a"}, "a");
  made.add({.path = "d", .type = EntryType::directory, .mode = 0700}).add({.path = "e/f", .modified = {77}}, "f");
  const Bytes archive = made.finish();
  const EntryTree tree = Reader{archive}.tree();

  EXPECT_EQ(node_at(tree, {"d", "z"}).entry.size, 5U);
  EXPECT_EQ(&node_at(tree, {"one"}), &node_at(tree, {"two"}));
  EXPECT_EQ(node_at(tree, {"two"}).entry.size, 3U);
  EXPECT_EQ(node_at(tree, {"two"}).name_count, 2U);

  EXPECT_EQ(node_at(tree, {"d"}).entry.mode, 0700U);
  EXPECT_EQ(node_at(tree, {"d"}).children.front().name, "a");
  EXPECT_TRUE(node_at(tree, {"e"}).is_implied);
  EXPECT_EQ(node_at(tree, {"e"}).entry.modified, Timestamp{77});
}

TEST(EntryTree, LeavesOutWhatExtractionRefuses) {
  HandMadeArchive made;
  made.add({.path = "../up"}, "x").add({.path = "/absolute"}, "x").add({.path = "d/f"}, "x").add({.path = "d"}, "x");
  made.add(symlink_entry("link", "d")).add({.path = "link/through"}, "x");
  made.add(hard_link_entry("dangling", "none")).add(hard_link_entry("to-directory", "d"));
  made.add(hard_link_entry("to-unsafe", "d/./f"));
  const Bytes archive = made.finish();

  Paths refused;
  const Reader reader{archive, {.observer = {[&](const Problem& found) { refused.push_back(found.path); }}}};
  const EntryTree tree = reader.tree();

  EXPECT_EQ(refused, (Paths{"../up", "/absolute", "d", "link/through", "dangling", "to-directory", "to-unsafe"}));
  EXPECT_EQ(node_at(tree, {}).children.size(), 2U);
  EXPECT_EQ(node_at(tree, {"d", "f"}).name_count, 1U);
}

TEST(Holes, NeighboursAreJoinedAcrossSegments) {
  HandMadeArchive made;
  made.add_piece({.entry = {.path = "f", .size = 12}, .is_unfinished = true, .extents = {made.chunk("ab"), {10}}});
  made.end_stretch();
  made.add_piece({.entry = {.path = "f", .size = 21}, .start_bytes = 12, .extents = {{5}, made.chunk("c"), {3}}});
  const Bytes archive = made.add(hard_link_entry("g", "f")).finish();

  const Reader reader{archive};
  for (const Entry& entry : reader.entries()) {
    EXPECT_EQ(reader.holes(entry), (std::vector<ByteRange>{{2, 17}, {18, 21}}));
  }
}

}  // namespace
}  // namespace coffret::test

// A code tree that many blocks share, in the forms that the coders need (huffman.md, "Dictionary").
#pragma once

#include "huffman/code_book.hpp"
#include "huffman/code_tree.hpp"
#include "huffman/partition_tree.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace coffret::huffman {

/// Immutable, so any number of threads may use it.
class Dictionary {
 public:
  explicit Dictionary(const CodeTree& tree) : tree_{tree}, partition_tree_{tree}, codes_{code_book_of(tree)} {}

  /// The optimal code for the samples taken together. A byte that none of them holds gets no code.
  static Dictionary train(const plugin::Settings& settings, std::span<const plugin::Input> samples,
                          std::size_t max_bytes);

  static Dictionary from_weights(std::span<const std::uint64_t, symbol_count> weights);

  static Dictionary deserialize(plugin::Input bytes);
  std::vector<std::uint8_t> serialize() const;

  /// Reads the text form, or a table of symbols with their weights or their codes.
  static Dictionary parse_text(std::string_view text);
  std::string text() const;

  std::string table() const;

  const CodeTree& tree() const { return tree_; }
  const PartitionTree& partition_tree() const { return partition_tree_; }
  std::optional<Code> prefix_code(std::uint8_t symbol) const noexcept { return codes_[symbol]; }

 private:
  CodeTree tree_;
  PartitionTree partition_tree_;
  CodeBook codes_;
};

}  // namespace coffret::huffman

#include "huffman/partition_coder.hpp"

#include <algorithm>
#include <array>

namespace coffret::huffman {
namespace {

using Node = PartitionTree::Node;

/// Keeps every array aligned for the widest vectors.
constexpr std::size_t whole_steps(std::size_t count) {
  return (count + step_items - 1) / step_items * step_items;
}

/// An array holds at most one list for each node on the way from the root. The lists share out one segment, and each
/// is rounded up by less than a step.
constexpr std::size_t list_array_bytes = max_segment_bytes + (max_code_bits + 1) * step_items + overrun_bytes;

/// The decoder keeps the bitmap of each fork on the way from the root, and one bundle's codes, which take no more than
/// the bitmaps that they stand for. Only a hand-made tree comes near this.
constexpr std::size_t bit_array_bytes = max_code_bits * (max_segment_bytes / 8) + overrun_bytes;

struct Splitter {
  /// Writes the subtree for `count` ranks. It may overwrite all that follows `ranks` and `spare` in their arrays.
  void write(const Node& node, std::size_t count, std::uint8_t* ranks, std::uint8_t* spare) const {
    if (count == 0) {
      return;
    }

    if (!node.is_fork()) {
      if (node.height > 0) {
        kernels.pack(ranks, count, node.first_rank, node.height, bits);
        out.write_array(bits, count * node.height, kernels);
      }
      return;
    }

    std::fill_n(ranks + count, step_items, 0);
    const std::size_t one_count = kernels.split(ranks, count, node.one_side().first_rank, spare, bits);
    out.write_array(bits, count, kernels);

    write(node.zero_side(), count - one_count, ranks, spare + whole_steps(one_count));
    write(node.one_side(), one_count, spare, ranks);
  }

  const Kernels& kernels;
  BitWriter& out;
  std::uint8_t* bits;
};

struct Merger {
  /// Reads the subtree for `count` symbols, and writes them to `target` in whole steps. The children's lists go to
  /// `lists` and the grandchildren's to `spare`, which may be `target`: those are used up before it is written.
  void read(const Node& node, std::size_t count, std::uint8_t* target, std::uint8_t* lists, std::uint8_t* spare,
            std::uint8_t* bits) const {
    if (count == 0) {
      return;
    }

    if (!node.is_fork()) {
      read_bundle(node, count, target, bits);
      return;
    }

    const std::size_t one_count = in.read_array(bits, count, kernels);
    const std::size_t zero_count = count - one_count;
    std::uint8_t* zeros = lists;
    std::uint8_t* ones = lists + whole_steps(zero_count);
    std::uint8_t* free_bits = bits + whole_steps((count + 7) / 8);

    read(node.zero_side(), zero_count, zeros, spare, zeros, free_bits);
    read(node.one_side(), one_count, ones, spare, ones, free_bits);
    kernels.merge(bits, count, zeros, ones, target);
  }

  void read_bundle(const Node& node, std::size_t count, std::uint8_t* target, std::uint8_t* bits) const {
    if (node.height == 0) {
      std::fill_n(target, count, symbols[node.first_rank]);
      return;
    }

    in.read_array(bits, count * node.height, kernels);
    kernels.unpack(bits, count, node.height, symbols + node.first_rank, target);
  }

  const Kernels& kernels;
  BitReader& in;
  const std::uint8_t* symbols;
};

}  // namespace

struct PartitionCoder::Scratch {
  alignas(step_items) std::array<std::uint8_t, list_array_bytes> lists;
  alignas(step_items) std::array<std::uint8_t, list_array_bytes> spare;
  alignas(step_items) std::array<std::uint8_t, bit_array_bytes> bits;
};

PartitionCoder::PartitionCoder(const Kernels& kernels) : kernels_{kernels}, scratch_{std::make_unique<Scratch>()} {}

PartitionCoder::~PartitionCoder() = default;

void PartitionCoder::encode(const PartitionTree& tree, plugin::Input segment, BitWriter& out) {
  std::uint8_t* ranks = scratch_->lists.data();
  const std::uint8_t* symbols = segment.data();

  // The kernel reads whole steps, and the input has no slack.
  if (segment.size() % step_items != 0) {
    std::copy(segment.begin(), segment.end(), ranks);
    symbols = ranks;
  }

  kernels_.translate(symbols, segment.size(), tree.ranks(), ranks);

  // The writer needs a byte in front of the bits.
  const Splitter splitter{kernels_, out, scratch_->bits.data() + step_items};
  splitter.write(tree.root(), segment.size(), ranks, scratch_->spare.data());
}

void PartitionCoder::decode(const PartitionTree& tree, BitReader& in, plugin::Output segment) {
  // The kernels write whole steps, and the output has no slack.
  const bool is_ragged = segment.size() % step_items != 0;
  std::uint8_t* spare = scratch_->spare.data();
  std::uint8_t* target = is_ragged ? spare : segment.data();

  const Merger merger{kernels_, in, tree.symbols()};
  merger.read(tree.root(), segment.size(), target, scratch_->lists.data(), spare, scratch_->bits.data());

  if (is_ragged) {
    std::copy_n(target, segment.size(), segment.begin());
  }
}

}  // namespace coffret::huffman

#include "huffman/block.hpp"

#include "huffman/code_table.hpp"
#include "huffman/code_tree.hpp"
#include "huffman/histogram.hpp"

#include <algorithm>
#include <optional>

namespace coffret::huffman {
namespace {

constexpr unsigned mode_bits = 2;

/// Calls `visit` with each piece of `piece_bytes`, and then with what is left.
template <class Bytes, class Visit>
void for_each_piece(Bytes bytes, std::size_t piece_bytes, Visit visit) {
  for (std::size_t offset = 0; offset < bytes.size(); offset += piece_bytes) {
    visit(bytes.subspan(offset, std::min(piece_bytes, bytes.size() - offset)));
  }
}

void write_mode(SegmentMode mode, BitWriter& out) {
  out.write(static_cast<unsigned>(mode), mode_bits);
}

}  // namespace

SegmentMode choose_mode(std::size_t size_bytes, const Histogram& histogram, const LeafList& lengths,
                        const Dictionary* dictionary) {
  const std::uint64_t stored_bits = std::uint64_t{8} * size_bytes;
  const std::uint64_t table_bits = code_table_bits(lengths) + cost_bits(lengths, histogram).value();

  if (dictionary != nullptr) {
    const auto dictionary_bits = cost_bits(dictionary->tree().leaves(), histogram);
    if (dictionary_bits && *dictionary_bits < stored_bits && *dictionary_bits <= table_bits) {
      return SegmentMode::dictionary;
    }
  }

  return table_bits < stored_bits ? SegmentMode::new_table : SegmentMode::stored;
}

// No group is coded in more bits than it holds, and a segment's mode and padding end within one more byte.
std::size_t BlockCoder::bound(std::size_t input_bytes) {
  return input_bytes + (input_bytes / max_segment_bytes + 1) + overrun_bytes;
}

std::size_t BlockCoder::encode(plugin::Input input, plugin::Output output) {
  BitWriter out{output.data()};
  for_each_piece(input, group_bytes, [&](plugin::Input group) { encode_group(group, out); });
  return out.size_bytes();
}

void BlockCoder::encode_group(plugin::Input group, BitWriter& out) {
  Histogram histogram{};
  count_bytes(group, histogram);

  const LeafList lengths = optimal_lengths(histogram);
  SegmentMode mode = choose_mode(group.size(), histogram, lengths, dictionary_);
  std::optional<PartitionTree> table;

  for_each_piece(group, max_segment_bytes, [&](plugin::Input segment) {
    write_mode(mode, out);

    if (mode == SegmentMode::new_table) {
      write_code_table(lengths, out);
      table.emplace(CodeTree::from_lengths(lengths));
      mode = SegmentMode::same_table;
    }

    if (mode == SegmentMode::stored) {
      out.write_bytes(segment);
    } else {
      segment_coder_.encode(table ? *table : dictionary_->partition_tree(), segment, out);
    }
  });
}

void BlockCoder::decode(plugin::Input input, plugin::Output output) {
  BitReader in{input};
  std::optional<PartitionTree> table;

  for_each_piece(output, max_segment_bytes, [&](plugin::Output segment) {
    switch (static_cast<SegmentMode>(in.read(mode_bits))) {
      case SegmentMode::stored:
        in.read_bytes(segment);
        break;

      case SegmentMode::new_table:
        table.emplace(CodeTree::from_lengths(read_code_table(in)));
        segment_coder_.decode(*table, in, segment);
        break;

      case SegmentMode::same_table:
        if (!table) {
          plugin::fail_corrupt("a segment reuses a code table, but none came before it");
        }
        segment_coder_.decode(*table, in, segment);
        break;

      case SegmentMode::dictionary:
        if (dictionary_ == nullptr) {
          plugin::fail_corrupt("the block needs a dictionary, but none was given");
        }
        segment_coder_.decode(dictionary_->partition_tree(), in, segment);
        break;
    }
  });

  in.align();
  if (in.remaining_bits() != 0) {
    plugin::fail_corrupt("there are bytes after the last segment");
  }
}

}  // namespace coffret::huffman

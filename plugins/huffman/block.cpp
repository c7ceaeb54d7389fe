#include "huffman/block.hpp"

#include "huffman/code_table.hpp"
#include "huffman/code_tree.hpp"
#include "huffman/histogram.hpp"

#include <algorithm>
#include <optional>

namespace coffret::huffman {
namespace {

enum class Mode { stored = 0, new_table = 1, same_table = 2, dictionary = 3 };

constexpr unsigned mode_bits = 2;

/// The segments for which the encoder builds one code. An optimal code of n bits takes a total weight of
/// Fibonacci(n + 2), and Fibonacci(27) is 196,418. So none is longer than 24 bits, and a table can hold any.
constexpr std::size_t group_bytes = std::size_t{128} * 1024;
static_assert(group_bytes % max_segment_bytes == 0 && group_bytes < 196'418 && max_table_code_bits >= 24);

/// Calls `visit` with each piece of `piece_bytes`, and then with what is left.
template <class Bytes, class Visit>
void for_each_piece(Bytes bytes, std::size_t piece_bytes, Visit visit) {
  for (std::size_t offset = 0; offset < bytes.size(); offset += piece_bytes) {
    visit(bytes.subspan(offset, std::min(piece_bytes, bytes.size() - offset)));
  }
}

void write_mode(Mode mode, BitWriter& out) {
  out.write(static_cast<unsigned>(mode), mode_bits);
}

/// The smallest; of equals, the quickest to decode.
Mode choose_mode(std::size_t size_bytes, const Histogram& histogram, const LeafList& lengths,
                 const Dictionary* dictionary) {
  const std::uint64_t stored_bits = std::uint64_t{8} * size_bytes;
  const std::uint64_t table_bits = code_table_bits(lengths) + cost_bits(lengths, histogram).value();

  if (dictionary != nullptr) {
    const auto dictionary_bits = cost_bits(dictionary->tree().leaves(), histogram);
    if (dictionary_bits && *dictionary_bits < stored_bits && *dictionary_bits <= table_bits) {
      return Mode::dictionary;
    }
  }

  return table_bits < stored_bits ? Mode::new_table : Mode::stored;
}

}  // namespace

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
  Mode mode = choose_mode(group.size(), histogram, lengths, dictionary_);
  std::optional<PartitionTree> table;

  for_each_piece(group, max_segment_bytes, [&](plugin::Input segment) {
    write_mode(mode, out);

    if (mode == Mode::new_table) {
      write_code_table(lengths, out);
      table.emplace(CodeTree::from_lengths(lengths));
      mode = Mode::same_table;
    }

    if (mode == Mode::stored) {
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
    switch (static_cast<Mode>(in.read(mode_bits))) {
      case Mode::stored:
        in.read_bytes(segment);
        break;

      case Mode::new_table:
        table.emplace(CodeTree::from_lengths(read_code_table(in)));
        segment_coder_.decode(*table, in, segment);
        break;

      case Mode::same_table:
        if (!table) {
          plugin::fail_corrupt("a segment reuses a code table, but none came before it");
        }
        segment_coder_.decode(*table, in, segment);
        break;

      case Mode::dictionary:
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

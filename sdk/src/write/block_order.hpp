// BlockOrder puts the files of a large block in an order in which similar ones meet, since a compressor finds what is
// near more surely, and refers to it more cheaply, than what is far. The catalog stays in path order.
#pragma once

#include <coffret/bytes.hpp>

#include <cstdint>
#include <vector>

namespace coffret::write {

/// A file that has much in common with an earlier one moves behind it. The rest keep their order, because neighbours in
/// a tree are alike too: sorting by name or by extension makes source code larger.
class BlockOrder {
 public:
  /// Says that the bytes from this offset on, up to the next file's, are of one file.
  void add_file(std::uint32_t offset_bytes) { old_offsets_.push_back(offset_bytes); }

  /// Copies the block to `sorted`, which is as large. False, with nothing copied, if it is in order already.
  bool sort(ByteView block, ByteSpan sorted);

  /// After `sort`: where the byte at this offset has gone.
  std::uint32_t new_offset(std::uint32_t old_offset) const;

 private:
  ByteView file_at(std::size_t row, ByteView block) const;
  std::vector<std::uint32_t> sorted_rows(ByteView block) const;

  std::vector<std::uint32_t> old_offsets_;
  std::vector<std::uint32_t> new_offsets_;
};

}  // namespace coffret::write

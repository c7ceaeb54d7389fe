#include "write/block_order.hpp"

#include "write/similar_files.hpp"

#include <algorithm>

namespace coffret::write {

ByteView BlockOrder::file_at(std::size_t row, ByteView block) const {
  const std::size_t end = row + 1 < old_offsets_.size() ? old_offsets_[row + 1] : block.size();
  return block.first(end).subspan(old_offsets_[row]);
}

/// The files make a forest, in which each has the one that it resembles as its parent. This walks it depth first.
std::vector<std::uint32_t> BlockOrder::sorted_rows(ByteView block) const {
  const auto count = static_cast<std::uint32_t>(old_offsets_.size());
  SimilarFiles similar{block.size()};
  std::vector<std::vector<std::uint32_t>> children(count);
  std::vector<std::uint32_t> roots;

  for (std::uint32_t row = 0; row < count; ++row) {
    const std::optional<std::uint32_t> parent = similar.add(file_at(row, block));
    (parent ? children[*parent] : roots).push_back(row);
  }

  std::vector<std::uint32_t> rows;
  std::vector<std::uint32_t> stack{roots.rbegin(), roots.rend()};
  while (!stack.empty()) {
    rows.push_back(stack.back());
    stack.pop_back();
    stack.insert(stack.end(), children[rows.back()].rbegin(), children[rows.back()].rend());
  }
  return rows;
}

bool BlockOrder::sort(ByteView block, ByteSpan sorted) {
  const std::vector<std::uint32_t> rows = old_offsets_.size() > 2 ? sorted_rows(block) : std::vector<std::uint32_t>{};
  if (std::ranges::is_sorted(rows)) {
    return false;
  }

  new_offsets_.resize(rows.size());
  std::uint32_t offset = 0;
  for (const std::uint32_t row : rows) {
    const ByteView bytes = file_at(row, block);
    std::ranges::copy(bytes, sorted.subspan(offset).begin());
    new_offsets_[row] = offset;
    offset += static_cast<std::uint32_t>(bytes.size());
  }
  return true;
}

std::uint32_t BlockOrder::new_offset(std::uint32_t old_offset) const {
  const auto row = std::ranges::upper_bound(old_offsets_, old_offset) - old_offsets_.begin() - 1;
  return new_offsets_[row] + (old_offset - old_offsets_[row]);
}

}  // namespace coffret::write

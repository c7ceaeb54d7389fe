#include "repair/patched_source.hpp"

#include <algorithm>

namespace coffret::repair {

bool is_credible_offset(std::uint64_t offset, const RandomAccessSource& damaged) {
  return offset <= 2 * damaged.size() + 2 * format::max_recovery_group_bytes;
}

PatchedSource::PatchedSource(const RandomAccessSource& damaged, const std::vector<read::Run>& runs)
    : damaged_{damaged}, size_{damaged.size()} {
  for (const read::Run& run : runs) {
    const read::FoundFrame& first = run.front();
    const auto& [last_offset, last_shift] = *shifts_.rbegin();
    if (first.shift() != last_shift && first.header.offset > last_offset &&
        is_credible_offset(first.header.offset, damaged)) {
      shifts_[first.header.offset] = first.shift();
      size_ = damaged.size() + first.shift();
    }
  }
}

void PatchedSource::read_at(std::uint64_t offset, ByteSpan buffer) const {
  while (!buffer.empty()) {
    const auto next_patch = patches_.upper_bound(offset);
    const auto next_shift = shifts_.upper_bound(offset);
    std::uint64_t count = buffer.size();

    if (const auto patch = next_patch == patches_.begin() ? patches_.end() : std::prev(next_patch);
        patch != patches_.end() && offset - patch->first < patch->second.size_bytes) {
      count = std::min(count, patch->first + patch->second.size_bytes - offset);
      spool_->read_at(patch->second.spool_offset + offset - patch->first, buffer.first(count));
    } else {
      count = next_patch != patches_.end() ? std::min(count, next_patch->first - offset) : count;
      count = next_shift != shifts_.end() ? std::min(count, next_shift->first - offset) : count;
      read_shifted(offset, std::prev(next_shift)->second, buffer.first(count));
    }

    offset += count;
    buffer = buffer.subspan(count);
  }
}

void PatchedSource::read_shifted(std::uint64_t offset, std::int64_t shift, ByteSpan buffer) const {
  const std::int64_t start = static_cast<std::int64_t>(offset) - shift;
  const std::int64_t begin = std::max<std::int64_t>(start, 0);
  const std::int64_t end = std::min(start + std::ssize(buffer), static_cast<std::int64_t>(damaged_.size()));

  if (end - begin < std::ssize(buffer)) {
    std::ranges::fill(buffer, 0);
  }
  if (begin < end) {
    damaged_.read_at(begin, buffer.subspan(begin - start, end - begin));
  }
}

std::vector<std::int64_t> PatchedSource::other_shifts(std::uint64_t offset) const {
  const auto next = shifts_.upper_bound(offset);
  if (next == shifts_.end()) {
    return {};
  }

  // Between two cuts there may be no frame to tell the shift. One of them may well be a few whole sectors.
  constexpr std::int64_t sector_bytes = 512;
  constexpr std::int64_t max_sectors = 16;

  std::vector<std::int64_t> shifts{next->second};
  for (std::int64_t sectors = 1; sectors <= max_sectors; ++sectors) {
    shifts.push_back(std::prev(next)->second + sectors * sector_bytes);
    shifts.push_back(next->second - sectors * sector_bytes);
  }
  return shifts;
}

void PatchedSource::patch(std::uint64_t offset, ByteView bytes) {
  extend_to(offset + bytes.size());

  Bytes present(bytes.size());
  read_at(offset, present);
  if (std::ranges::equal(present, bytes)) {
    return;
  }

  if (!spool_) {
    spool_.emplace();
  }
  patches_[offset] = {bytes.size(), spool_->size()};
  spool_->append(bytes);
}

bool PatchedSource::differs_from_damaged() const {
  return !patches_.empty() || shifts_.size() > 1 || size_ != damaged_.size();
}

}  // namespace coffret::repair

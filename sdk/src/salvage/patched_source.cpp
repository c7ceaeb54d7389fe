#include "salvage/patched_source.hpp"

namespace coffret::salvage {

void PatchedSource::read_at(std::uint64_t offset, ByteSpan buffer) const {
  while (!buffer.empty()) {
    const auto next = patches_.upper_bound(offset);
    std::uint64_t count = buffer.size();

    if (const auto patch = next == patches_.begin() ? patches_.end() : std::prev(next);
        patch != patches_.end() && offset - patch->first < patch->second.size_bytes) {
      count = std::min(count, patch->first + patch->second.size_bytes - offset);
      spool_->read_at(patch->second.spool_offset + offset - patch->first, buffer.first(count));
    } else {
      count = next != patches_.end() ? std::min(count, next->first - offset) : count;
      below_.read_at(offset, buffer.first(count));
    }

    offset += count;
    buffer = buffer.subspan(count);
  }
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
  const std::uint64_t spool_offset = spool_->size();
  spool_->append(bytes);
  patches_[offset] = {bytes.size(), spool_offset};
}

}  // namespace coffret::salvage

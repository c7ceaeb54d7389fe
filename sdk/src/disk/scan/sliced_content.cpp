#include "disk/scan/sliced_content.hpp"

#include "base/assert.hpp"
#include "os/descriptor.hpp"

#include <algorithm>

namespace coffret::disk {
namespace {

bool try_to_fill(ByteSpan room, int descriptor, std::uint64_t offset) {
  try {
    return os::read_some_at(descriptor, offset, room) == room.size();
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

SlicedContent::~SlicedContent() {
  while (!slices_.empty()) {
    drop_first_slice();
  }
}

write::Prepared SlicedContent::peek() {
  const std::uint64_t position = file_.position();
  while (!slices_.empty() && slices_.front().end <= position) {
    drop_first_slice();
  }

  if (!has_failed_) {
    request_slices();
  }
  if (has_failed_ || slices_.empty()) {
    return {};
  }

  const Slice& slice = slices_.front();
  COFFRET_ASSERT(slice.start <= position && position < slice.end);
  const std::vector<write::Chunk>& chunks = slice.chunks.get();
  has_failed_ = chunks.empty();
  if (has_failed_) {
    return {};
  }

  if (!std::exchange(is_first_announced_, true)) {
    announce_coming_chunks();
  }
  return {slice.bytes.subspan(position - slice.start), chunks, &slice.buffer};
}

void SlicedContent::announce_coming_chunks() const {
  write::ComingChunks coming;
  for (const Slice& slice : slices_) {
    if (is_ready(slice.chunks) && coming.size() < ReadAheadPool::max_announced_tasks) {
      coming.emplace_back(slice.chunks.get());
    }
  }
  read_ahead_.on_coming(coming);
}

void SlicedContent::request_slices() {
  const std::uint64_t data_end = file_.stated_data_end();
  std::uint64_t start = slices_.empty() ? file_.position() : slices_.back().end;

  // For a single slice, waiting for a worker would take longer than reading.
  if (slices_.empty() && start + ReadAheadPool::slice_bytes >= data_end) {
    return;
  }

  for (; start < data_end && slices_.size() < 2 * read_ahead_.workers.size(); start = slices_.back().end) {
    const std::uint64_t end = std::min(start + ReadAheadPool::slice_bytes, data_end);
    const std::uint64_t read_end = std::min(end + read_ahead_.rule.max_bytes(), data_end);
    const std::shared_ptr<Buffer> buffer = read_ahead_.for_slices.lend(read_end - start);
    Slice& slice = slices_.emplace_back(Slice{start, end, buffer->view(), buffer});

    slice.chunks = read_ahead_.workers.submit(
        [descriptor = file_.descriptor(), start, end, room = buffer->span(), &rule = read_ahead_.rule](unsigned) {
          return try_to_fill(room, descriptor, start) ? rule.chunks(room, end - start) : std::vector<write::Chunk>{};
        });
  }
}

void SlicedContent::drop_first_slice() {
  Slice& slice = slices_.front();
  if (slice.chunks.valid()) {
    slice.chunks.wait();
  }

  slices_.pop_front();
  is_first_announced_ = false;
}

}  // namespace coffret::disk

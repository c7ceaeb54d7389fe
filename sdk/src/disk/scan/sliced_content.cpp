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
  return has_failed_ ? write::Prepared{} : write::Prepared{slice.buffer.view().subspan(position - slice.start), chunks};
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
    Slice& slice = slices_.emplace_back(Slice{start, end, read_ahead_.for_slices.take_of_size(read_end - start)});

    slice.chunks = read_ahead_.workers.submit(
        [descriptor = file_.descriptor(), start, end, room = slice.buffer.span(), rule = read_ahead_.rule](unsigned) {
          return try_to_fill(room, descriptor, start) ? rule.chunks(room, end - start) : std::vector<write::Chunk>{};
        });
  }
}

void SlicedContent::drop_first_slice() {
  Slice& slice = slices_.front();
  if (slice.chunks.valid()) {
    slice.chunks.wait();
  }

  read_ahead_.for_slices.give_back(std::move(slice.buffer));
  slices_.pop_front();
}

}  // namespace coffret::disk

#include "disk/file_content.hpp"

#include "format/limits.hpp"
#include "os/descriptor.hpp"
#include "os/system_error.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::disk {
namespace {

/// How far past its stated size a file is followed. Some state too little, but one that keeps growing has no end.
constexpr std::uint64_t max_excess_bytes = 16 * format::mebibyte;

/// Up to this size, a file with as many blocks as bytes is taken to have no hole, which spares a system call.
constexpr std::uint64_t max_unasked_bytes = format::mebibyte;

}  // namespace

FileContent::FileContent(int descriptor, const os::Status& status)
    : descriptor_{descriptor}, opened_{status}, size_bytes_{status.size_bytes} {
  find_end_of_data();
}

void FileContent::find_end_of_data() {
  const bool may_have_holes = size_bytes_ > max_unasked_bytes || opened_.allocated_bytes < size_bytes_;
  const std::optional<std::uint64_t> hole = may_have_holes ? os::find_hole(descriptor_, position_) : std::nullopt;

  // Every file reports a hole at its end.
  const bool has_hole = hole && *hole >= position_ && *hole < size_bytes_;
  data_end_ = has_hole ? *hole : size_bytes_ + max_excess_bytes;
}

std::size_t FileContent::read(ByteSpan buffer) {
  if (has_ended_ || position_ >= data_end_) {
    return 0;
  }

  const std::uint64_t room = std::min(data_end_, format::max_file_bytes) - position_;
  const ByteSpan wanted = buffer.first(std::min<std::uint64_t>(buffer.size(), room));
  std::size_t count = 0;
  try {
    count = os::read_some_at(descriptor_, position_, wanted);
  } catch (const Error& error) {
    throw UnreadableContent{error};
  }

  // A short read that stops right at the stated size is the end, which spares asking again.
  position_ += count;
  has_ended_ = count == 0 || (count < wanted.size() && position_ == size_bytes_);
  return count;
}

std::uint64_t FileContent::skip_hole() {
  if (has_ended_ || position_ >= size_bytes_) {
    return 0;
  }

  std::error_code failure;
  const std::optional<std::uint64_t> data = os::find_data(descriptor_, position_, failure);
  if (failure) {
    throw UnreadableContent{os::SystemError{"cannot read", failure}};
  }

  const std::uint64_t start = position_;
  position_ = std::clamp(data.value_or(size_bytes_), start, size_bytes_);
  has_ended_ = position_ == size_bytes_;
  find_end_of_data();
  return position_ - start;
}

std::optional<Error> FileContent::inconsistency() const {
  const std::optional<os::Status> now = os::try_status(descriptor_);
  const bool has_same_size = now && now->size_bytes == size_bytes_;

  // The time of a file in /proc or /sys may move by itself, so the size is judged first.
  if (has_same_size && (position_ > size_bytes_ || (has_ended_ && position_ < size_bytes_))) {
    return Error{ErrorCode::changed,
                 fmt::format("it states a size of {} bytes but gave {}, which are stored", size_bytes_, position_)};
  }

  // A name that comes or goes moves the change time too, and leaves the content alone.
  const bool was_touched = now && now->changed != opened_.changed && now->link_count == opened_.link_count;
  if (!has_same_size || now->modified != opened_.modified || was_touched) {
    return Error{ErrorCode::changed, fmt::format("it changed while it was read; {} bytes are stored", position_)};
  }
  return std::nullopt;
}

}  // namespace coffret::disk

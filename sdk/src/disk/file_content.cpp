#include "disk/file_content.hpp"

#include "disk/node.hpp"
#include "format/limits.hpp"
#include "io/descriptor.hpp"
#include "io/system_error.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

namespace coffret::disk {
namespace {

/// How far past its stated size a file is followed. Some state too little, but one that keeps growing has no end.
constexpr std::uint64_t max_excess_bytes = 16 * format::mebibyte;

/// Up to this size, a file with as many blocks as bytes is taken to have no hole, which spares a system call.
constexpr std::uint64_t max_unasked_bytes = format::mebibyte;

}  // namespace

FileContent::FileContent(int descriptor, const struct stat& status)
    : descriptor_{descriptor}, opened_{status}, size_bytes_{static_cast<std::uint64_t>(status.st_size)} {
  find_end_of_data();
}

void FileContent::find_end_of_data() {
  const bool may_have_holes = size_bytes_ > max_unasked_bytes || opened_.st_blocks * S_BLKSIZE < opened_.st_size;
  const off_t hole = may_have_holes ? lseek(descriptor_, static_cast<off_t>(position_), SEEK_HOLE) : -1;

  // Every file reports a hole at its end.
  const bool has_hole = hole >= static_cast<off_t>(position_) && hole < opened_.st_size;
  data_end_ = has_hole ? hole : size_bytes_ + max_excess_bytes;
}

std::size_t FileContent::read(ByteSpan buffer) {
  if (has_ended_ || position_ >= data_end_) {
    return 0;
  }

  const std::uint64_t room = std::min(data_end_, format::max_file_bytes) - position_;
  const ByteSpan wanted = buffer.first(std::min<std::uint64_t>(buffer.size(), room));
  std::size_t count = 0;
  try {
    count = io::read_some_at(descriptor_, position_, wanted);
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

  // ENXIO says that no data follows.
  const off_t data = lseek(descriptor_, static_cast<off_t>(position_), SEEK_DATA);
  if (data < 0 && errno != ENXIO) {
    throw UnreadableContent{io::SystemError{"cannot read"}};
  }

  const std::uint64_t start = position_;
  position_ = data < 0 ? size_bytes_ : std::clamp<std::uint64_t>(data, start, size_bytes_);
  has_ended_ = position_ == size_bytes_;
  find_end_of_data();
  return position_ - start;
}

std::optional<Error> FileContent::inconsistency() const {
  struct stat now {};
  const bool has_same_size = fstat(descriptor_, &now) == 0 && now.st_size == opened_.st_size;

  // The time of a file in /proc or /sys may move by itself, so the size is judged first.
  if (has_same_size && (position_ > size_bytes_ || (has_ended_ && position_ < size_bytes_))) {
    return Error{ErrorCode::changed,
                 fmt::format("it states a size of {} bytes but gave {}, which are stored", size_bytes_, position_)};
  }

  // A name that comes or goes moves the change time too, and leaves the content alone.
  const bool was_touched = change_time(now) != change_time(opened_) && now.st_nlink == opened_.st_nlink;
  if (!has_same_size || modified_time(now) != modified_time(opened_) || was_touched) {
    return Error{ErrorCode::changed, fmt::format("it changed while it was read; {} bytes are stored", position_)};
  }
  return std::nullopt;
}

}  // namespace coffret::disk

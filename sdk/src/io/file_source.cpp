#include "io/file_source.hpp"

#include "base/buffer.hpp"
#include "io/system_error.hpp"

#include <unistd.h>

#include <algorithm>

namespace coffret::io {
namespace {

constexpr std::size_t copy_step_bytes = std::size_t{1} << 20;

}  // namespace

std::optional<FileSource> FileSource::try_open(int descriptor) {
  const struct stat status = status_of(descriptor);
  if (S_ISDIR(status.st_mode)) {
    throw SystemError{"cannot read", EISDIR};
  }
  if ((!S_ISREG(status.st_mode) && !S_ISBLK(status.st_mode)) || lseek(descriptor, 0, SEEK_CUR) != 0) {
    return std::nullopt;
  }

  const off_t size = lseek(descriptor, 0, SEEK_END);
  lseek(descriptor, 0, SEEK_SET);
  return size < 0 ? std::nullopt : std::optional{FileSource{descriptor, static_cast<std::uint64_t>(size)}};
}

void FileSource::read_at(std::uint64_t offset, ByteSpan buffer) const {
  while (!buffer.empty()) {
    const std::size_t count = read_some_at(descriptor_, offset, buffer);
    if (count == 0) {
      throw Error{ErrorCode::system, "the file became shorter while it was being read"};
    }
    buffer = buffer.subspan(count);
    offset += count;
  }
}

void copy_all(const RandomAccessSource& source, std::uint64_t size_bytes, Sink& sink, const Reporter& reporter) {
  Buffer buffer;
  for (std::uint64_t offset = 0; offset < size_bytes; offset += buffer.size()) {
    reporter.check_cancelled();
    source.read_at(offset, buffer.reset(std::min<std::uint64_t>(size_bytes - offset, copy_step_bytes)));
    sink.write(buffer.view());

    const std::uint64_t copied_bytes = offset + buffer.size();
    reporter.progress(
        {.content_bytes = copied_bytes, .total_content_bytes = size_bytes, .archive_bytes = copied_bytes});
  }
  sink.finish();
}

std::size_t read_fully(Source& source, ByteSpan buffer) {
  std::size_t filled = 0;
  while (filled < buffer.size()) {
    const std::size_t count = source.read(buffer.subspan(filled));
    if (count == 0) {
      break;
    }
    filled += count;
  }
  return filled;
}

}  // namespace coffret::io

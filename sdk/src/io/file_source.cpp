#include "io/file_source.hpp"

#include "base/buffer.hpp"
#include "os/descriptor.hpp"
#include "os/system_error.hpp"

#include <algorithm>

namespace coffret::io {
namespace {

constexpr std::size_t copy_step_bytes = std::size_t{1} << 20;

}  // namespace

std::optional<FileSource> FileSource::try_open(int descriptor) {
  const os::Status status = os::status_of(descriptor);
  if (status.is_directory()) {
    throw os::SystemError{"cannot read", std::errc::is_a_directory};
  }
  if ((!status.is_file() && status.type != EntryType::block_device) || !os::is_at_start(descriptor)) {
    return std::nullopt;
  }

  const std::optional<std::uint64_t> size = os::measure_by_seeking(descriptor);
  return size ? std::optional{FileSource{descriptor, *size}} : std::nullopt;
}

void FileSource::read_at(std::uint64_t offset, ByteSpan buffer) const {
  while (!buffer.empty()) {
    const std::size_t count = os::read_some_at(descriptor_, offset, buffer);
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

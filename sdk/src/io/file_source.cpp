#include "io/file_source.hpp"

#include "base/buffer.hpp"
#include "base/error_context.hpp"
#include "io/system_error.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>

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

Descriptor make_temporary_file() {
  const char* directory = secure_getenv("TMPDIR");
  std::string path = std::string{directory != nullptr && *directory != '\0' ? directory : "/tmp"} + "/coffret-XXXXXX";

  Descriptor file{
      with_context(temporary_file_context, [&] { return checked(mkostemp(path.data(), O_CLOEXEC), "cannot create"); })};
  unlink(path.c_str());
  return file;
}

void Spool::append(ByteView bytes) {
  with_context(temporary_file_context, [&] { write_all(file_.get(), bytes); });
  size_ += bytes.size();
}

void Spool::append_all(Source& stream, const Reporter& reporter) {
  Bytes buffer(copy_step_bytes);
  while (const std::size_t count = stream.read(buffer)) {
    reporter.check_cancelled();
    append(ByteView{buffer}.first(count));
  }
}

void Spool::read_at(std::uint64_t offset, ByteSpan buffer) const {
  with_context(temporary_file_context, [&] { FileSource{file_.get(), size_}.read_at(offset, buffer); });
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

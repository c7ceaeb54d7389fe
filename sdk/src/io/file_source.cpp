#include "io/file_source.hpp"

#include "base/error_context.hpp"
#include "io/system_error.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>

namespace coffret::io {
namespace {

constexpr std::string_view spool_context = "the temporary file (TMPDIR sets its place)";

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

Spool::Spool() {
  const char* directory = secure_getenv("TMPDIR");
  std::string path = std::string{directory != nullptr && *directory != '\0' ? directory : "/tmp"} + "/coffret-XXXXXX";

  with_context(spool_context, [&] { file_ = Descriptor{checked(mkostemp(path.data(), O_CLOEXEC), "cannot create")}; });
  unlink(path.c_str());
}

void Spool::append(ByteView bytes) {
  with_context(spool_context, [&] { write_all(file_.get(), bytes); });
  size_ += bytes.size();
}

void Spool::read_at(std::uint64_t offset, ByteSpan buffer) const {
  with_context(spool_context, [&] { FileSource{file_.get(), size_}.read_at(offset, buffer); });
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

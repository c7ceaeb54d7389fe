#include "io/temporary_file.hpp"

#include "base/error_context.hpp"
#include "io/file_source.hpp"
#include "io/system_error.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>

namespace coffret::io {

std::filesystem::path temporary_directory() {
  const char* directory = secure_getenv("TMPDIR");
  return directory != nullptr && *directory != '\0' ? directory : "/tmp";
}

Descriptor make_temporary_file() {
  std::string path = temporary_directory() / "coffret-XXXXXX";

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
  Bytes buffer(std::size_t{1} << 20);
  while (const std::size_t count = stream.read(buffer)) {
    reporter.check_cancelled();
    append(ByteView{buffer}.first(count));
  }
}

void Spool::read_at(std::uint64_t offset, ByteSpan buffer) const {
  with_context(temporary_file_context, [&] { FileSource{file_.get(), size_}.read_at(offset, buffer); });
}

}  // namespace coffret::io

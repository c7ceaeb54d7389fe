#include "io/temporary_file.hpp"

#include "base/error_context.hpp"
#include "io/file_source.hpp"
#include "os/process.hpp"

namespace coffret::io {

os::Descriptor make_temporary_file() {
  return with_context(temporary_file_context,
                      [] { return os::Descriptor::create_temporary(os::temporary_directory()); });
}

void Spool::append(ByteView bytes) {
  with_context(temporary_file_context, [&] { os::write_all(file_.get(), bytes); });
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

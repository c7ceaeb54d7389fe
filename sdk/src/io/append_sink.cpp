#include "io/append_sink.hpp"

#include "io/system_error.hpp"

#include <fcntl.h>
#include <unistd.h>

namespace coffret::io {
namespace {

Descriptor open_for_adding(const std::filesystem::path& path) {
  Descriptor file = Descriptor::open(AT_FDCWD, path.string(), O_RDWR | O_NONBLOCK, "cannot open");
  if (!S_ISREG(status_of(file.get()).st_mode)) {
    throw Error{ErrorCode::invalid_argument, "only an archive in a regular file can be added to"};
  }
  return file;
}

}  // namespace

AppendSink::AppendSink(const std::filesystem::path& path)
    : file_{open_for_adding(path)},
      lock_{file_.get(), path},
      earlier_bytes_{file_.get(), static_cast<std::uint64_t>(status_of(file_.get()).st_size)},
      end_{earlier_bytes_.size()},
      had_name_{status_of(file_.get()).st_nlink > 0} {}

AppendSink::~AppendSink() {
  if (is_unfinished_) {
    // If this fails, what stays is an unfinished tail, as after a kill.
    [[maybe_unused]] const int result = ftruncate(file_.get(), static_cast<off_t>(earlier_bytes_.size()));
  }
}

void AppendSink::write(ByteView bytes) {
  is_unfinished_ = true;
  write_all_at(file_.get(), end_, bytes);
  end_ += bytes.size();
}

void AppendSink::sync() {
  sync_file(file_.get());
}

void AppendSink::finish() {
  sync();

  // A program that takes no lock, such as mv, may have put another file in its place.
  if (had_name_ && status_of(file_.get()).st_nlink == 0) {
    throw Error{ErrorCode::in_use, "it was replaced or removed meanwhile, so the new version is not in it"};
  }
  is_unfinished_ = false;
}

void AppendSink::read_back(std::uint64_t offset, ByteSpan buffer) const {
  FileSource{file_.get(), end_}.read_at(offset, buffer);
}

}  // namespace coffret::io

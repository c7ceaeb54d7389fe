#include "io/append_sink.hpp"

#include "io/system_error.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace coffret::io {
namespace {

Descriptor open_locked(const std::filesystem::path& path) {
  Descriptor file = Descriptor::open(AT_FDCWD, path.string(), O_RDWR | O_NONBLOCK, "cannot open");
  if (!S_ISREG(status_of(file.get()).st_mode)) {
    throw Error{ErrorCode::invalid_argument, "only an archive in a regular file can be added to"};
  }
  lock_for_writing(file.get());

  struct stat named {};
  checked(stat(path.c_str(), &named), "cannot open");
  if (FileIdentity::of(named) != FileIdentity::of(status_of(file.get()))) {
    throw Error{ErrorCode::in_use, "another writer has just replaced it"};
  }
  return file;
}

}  // namespace

void lock_for_writing(int descriptor) {
  if (flock(descriptor, LOCK_EX | LOCK_NB) == 0) {
    return;
  }
  if (errno == EWOULDBLOCK) {
    throw Error{ErrorCode::in_use, "it is locked by another writer\n  try again when that one has finished"};
  }
  throw SystemError{"cannot lock"};
}

AppendSink::AppendSink(const std::filesystem::path& path)
    : file_{open_locked(path)},
      earlier_bytes_{file_.get(), static_cast<std::uint64_t>(status_of(file_.get()).st_size)},
      end_{earlier_bytes_.size()} {}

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
  checked(fsync(file_.get()), "cannot sync");
}

void AppendSink::finish() {
  sync();
  is_unfinished_ = false;
}

void AppendSink::read_back(std::uint64_t offset, ByteSpan buffer) const {
  FileSource{file_.get(), end_}.read_at(offset, buffer);
}

}  // namespace coffret::io

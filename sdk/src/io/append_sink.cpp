#include "io/append_sink.hpp"

namespace coffret::io {
namespace {

os::Descriptor open_for_adding(const std::filesystem::path& path) {
  os::Descriptor file = os::Descriptor::open(path, os::OpenFor::updating_file);
  if (!os::status_of(file.get()).is_file()) {
    throw Error{ErrorCode::invalid_argument, "only an archive in a regular file can be added to"};
  }
  return file;
}

}  // namespace

AppendSink::AppendSink(const std::filesystem::path& path)
    : file_{open_for_adding(path)},
      lock_{file_.get(), path},
      earlier_bytes_{file_.get(), os::status_of(file_.get()).size_bytes},
      end_{earlier_bytes_.size()},
      had_name_{os::status_of(file_.get()).link_count > 0} {}

AppendSink::~AppendSink() {
  if (is_unfinished_) {
    // If this fails, what stays is an unfinished tail, as after a kill.
    os::try_truncate(file_.get(), earlier_bytes_.size());
  }
}

void AppendSink::write(ByteView bytes) {
  is_unfinished_ = true;
  os::write_all_at(file_.get(), end_, bytes);
  end_ += bytes.size();
}

void AppendSink::sync() {
  os::sync_file(file_.get());
}

void AppendSink::finish() {
  sync();

  // A program that takes no lock, such as mv, may have put another file in its place.
  if (had_name_ && os::status_of(file_.get()).link_count == 0) {
    throw Error{ErrorCode::in_use, "it was replaced or removed meanwhile, so the new version is not in it"};
  }
  is_unfinished_ = false;
}

void AppendSink::read_back(std::uint64_t offset, ByteSpan buffer) const {
  FileSource{file_.get(), end_}.read_at(offset, buffer);
}

}  // namespace coffret::io

#include "library.hpp"

#include <coffret/text.hpp>

#include "console/signals.hpp"

#include <unistd.h>

#include <algorithm>

namespace coffret::cli {
namespace {

constexpr int transfer_bytes = 256 * 1024;

locale_t locale_for(NameLocale::Encoding encoding) {
  static const locale_t plain = newlocale(LC_CTYPE_MASK, "C", nullptr);
  static const locale_t unicode = [] {
    const locale_t neutral = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return neutral != nullptr ? neutral : newlocale(LC_CTYPE_MASK, "en_US.UTF-8", nullptr);
  }();

  if (encoding == NameLocale::utf8 && unicode == nullptr) {
    throw Error{ErrorCode::unsupported, "converting names takes the locale C.UTF-8, which is not installed"};
  }
  return encoding == NameLocale::utf8 ? unicode : plain;
}

}  // namespace

LibraryHandle::LibraryHandle(archive* handle) : handle_{handle, archive_free} {
  if (!handle_) {
    throw std::bad_alloc{};
  }
}

std::string LibraryHandle::message() const {
  const char* const text = archive_error_string(get());
  const std::string_view line = text != nullptr ? text : "";
  return line.empty() ? "the data is not valid" : printable(line.substr(0, line.find('\n')));
}

void LibraryHandle::check(la_ssize_t status, ErrorCode code) const {
  if (failure_) {
    std::rethrow_exception(failure_);
  }
  if (status != ARCHIVE_OK) {
    throw Error{code, message()};
  }
}

LibraryReader::LibraryReader() : LibraryHandle{archive_read_new()}, buffer_(transfer_bytes) {}

int LibraryReader::open(Source& stream) {
  stream_ = &stream;
  archive_read_set_callback_data(get(), this);
  archive_read_set_read_callback(get(), [](archive*, void* data, const void** bytes) -> la_ssize_t {
    auto& self = *static_cast<LibraryReader*>(data);
    *bytes = self.buffer_.data();
    return self.in_callback([&] { return self.fill_buffer(); });
  });
  return archive_read_open1(get());
}

int LibraryReader::open_seekable(int descriptor) {
  descriptor_ = descriptor;
  lseek(descriptor, 0, SEEK_SET);

  archive_read_set_seek_callback(get(), [](archive*, void* data, la_int64_t offset, int whence) -> la_int64_t {
    auto& self = *static_cast<LibraryReader*>(data);
    const off_t position = lseek(self.descriptor_, offset, whence);
    if (position < 0) {
      return ARCHIVE_FATAL;
    }

    self.position_ = position;
    self.data_end_ = std::min(self.data_end_, self.position_);
    return position;
  });
  return open(file_.emplace(descriptor));
}

void LibraryReader::ask_passphrase_with(std::function<std::string()> ask) {
  ask_ = std::move(ask);
  archive_read_set_passphrase_callback(get(), this, [](archive*, void* data) -> const char* {
    auto& self = *static_cast<LibraryReader*>(data);
    const la_int64_t size = self.in_callback([&] { return (self.passphrase_ = self.ask_()).size(); });
    return size > 0 ? self.passphrase_.c_str() : nullptr;
  });
}

bool LibraryReader::has_unused_data() {
  while (fill_buffer() > 0) {
  }
  return data_end_ > static_cast<std::uint64_t>(archive_filter_bytes(get(), 0));
}

std::size_t LibraryReader::fill_buffer() {
  if (interrupt_flag()) {
    throw Error{ErrorCode::cancelled, "interrupted"};
  }

  const std::size_t count = stream_->read(buffer_);
  if (const std::size_t last = view_as_text(buffer_).substr(0, count).find_last_not_of('\0'); last < count) {
    data_end_ = position_ + last + 1;
  }
  position_ += count;
  return count;
}

LibraryWriter::LibraryWriter() : LibraryHandle{archive_write_new()} {}

LibraryWriter::~LibraryWriter() {
  // Freeing closes the archive, if that is still to do. With no sink, the first write of that fails.
  sink_ = nullptr;
  release();
}

void LibraryWriter::open(Sink& sink) {
  const auto write = [](archive*, void* data, const void* bytes, std::size_t size) -> la_ssize_t {
    auto& self = *static_cast<LibraryWriter*>(data);
    if (self.sink_ == nullptr) {
      return ARCHIVE_FATAL;
    }
    return self.in_callback([&] {
      self.sink_->write({static_cast<const std::uint8_t*>(bytes), size});
      return size;
    });
  };

  sink_ = &sink;
  archive_write_set_bytes_per_block(get(), transfer_bytes);
  archive_write_set_bytes_in_last_block(get(), 1);
  check(archive_write_open(get(), this, nullptr, write, nullptr), ErrorCode::system);
}

NameLocale::NameLocale(Encoding encoding) : before_{uselocale(locale_for(encoding))} {}

}  // namespace coffret::cli

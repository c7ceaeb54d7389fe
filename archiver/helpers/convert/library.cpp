#include "library.hpp"

#include <coffret/text.hpp>

#include "console/lower_case.hpp"
#include "streams/stream.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>
#include <utility>

namespace coffret::cli {
namespace {

constexpr int transfer_bytes = 256 * 1024;

/// libarchive has one error number for all its failures, so only their words tell.
bool tells_of_missing_feature(const std::string& message) {
  const auto is_mentioned = [&](const char* words) { return in_lower_case(message).find(words) != std::string::npos; };
  return std::ranges::any_of(std::array{"unsupported", "not supported", "unavailable", "encrypted", "unable to run",
                                        "can't launch", "multivolume"},
                             is_mentioned);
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

void LibraryReader::open(Source& stream) {
  stream_ = &stream;
  start();
}

void LibraryReader::open(const RandomAccessSource& file) {
  file_ = &file;
  archive_read_set_seek_callback(get(), [](archive*, void* data, la_int64_t offset, int whence) -> la_int64_t {
    auto& self = *static_cast<LibraryReader*>(data);
    const std::uint64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? self.position_ : self.file_->size();
    const auto position = static_cast<la_int64_t>(base + offset);
    if (position < 0) {
      return ARCHIVE_FATAL;
    }

    self.position_ = position;
    return position;
  });
  start();
}

void LibraryReader::start() {
  archive_read_set_callback_data(get(), this);
  archive_read_set_read_callback(get(), [](archive*, void* data, const void** bytes) -> la_ssize_t {
    auto& self = *static_cast<LibraryReader*>(data);
    *bytes = self.buffer_.data();
    return self.in_callback([&] { return self.fill_buffer(); });
  });
  check_reading(archive_read_open1(get()));
}

void LibraryReader::ask_passphrase_with(std::function<const std::string&()> ask) {
  ask_ = std::move(ask);
  archive_read_set_passphrase_callback(get(), this, [](archive*, void* data) {
    auto& self = *static_cast<LibraryReader*>(data);
    const char* passphrase = nullptr;

    // The library keeps a passphrase, and asks again only if that fails.
    self.in_callback([&] {
      if (std::exchange(self.has_asked_, true)) {
        throw Error{ErrorCode::wrong_passphrase, "the passphrase is wrong"};
      }
      passphrase = self.ask_().c_str();
      return 0;
    });
    return passphrase;
  });
}

archive_entry* LibraryReader::next_header() {
  block_ = {};
  has_content_ended_ = false;

  archive_entry* member = nullptr;
  const int status = archive_read_next_header(get(), &member);
  warning_ = status == ARCHIVE_WARN ? std::optional{message()} : std::nullopt;
  check_reading(status == ARCHIVE_WARN || status == ARCHIVE_EOF ? ARCHIVE_OK : status);
  return status == ARCHIVE_EOF ? nullptr : member;
}

std::size_t LibraryReader::read(ByteSpan buffer) {
  // archive_read_data would drop what it has copied if it then met an error, and that much less could be salvaged.
  while (block_.empty() && !has_content_ended_) {
    const void* bytes = nullptr;
    std::size_t size = 0;
    la_int64_t offset = 0;
    const int status = archive_read_data_block(get(), &bytes, &size, &offset);

    has_content_ended_ = status == ARCHIVE_EOF;
    check_reading(has_content_ended_ ? ARCHIVE_OK : status);
    block_ = {static_cast<const std::uint8_t*>(bytes), size};
  }

  const std::size_t count = std::min(buffer.size(), block_.size());
  std::copy_n(block_.data(), count, buffer.data());
  block_ = block_.subspan(count);
  return count;
}

void LibraryReader::check_reading(int status) const {
  check(status,
        status != ARCHIVE_OK && tells_of_missing_feature(message()) ? ErrorCode::unsupported : ErrorCode::damaged);
}

std::size_t LibraryReader::fill_buffer() {
  check_interrupt();
  if (file_ == nullptr) {
    return stream_->read(buffer_);
  }

  const std::size_t count = std::min<std::uint64_t>(buffer_.size(), file_->size() - std::min(position_, file_->size()));
  file_->read_at(position_, ByteSpan{buffer_}.first(count));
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

}  // namespace coffret::cli

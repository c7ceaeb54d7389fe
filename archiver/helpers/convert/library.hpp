// libarchive in C++ terms: handles that own an archive, and exceptions for its statuses.
#pragma once

#include <coffret/error.hpp>
#include <coffret/io.hpp>

#include <archive.h>
#include <archive_entry.h>

#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <string>

namespace coffret::cli {

/// A reading or writing `archive`. It stays in place, since the library calls back into it.
class LibraryHandle {
 public:
  LibraryHandle(const LibraryHandle&) = delete;
  LibraryHandle& operator=(const LibraryHandle&) = delete;

  archive* get() const { return handle_.get(); }

  /// About the last call that failed or warned; printable.
  std::string message() const;

  /// Unless `status` is ARCHIVE_OK, throws what a callback has thrown, or else the library's message.
  void check(la_ssize_t status, ErrorCode code) const;

 protected:
  explicit LibraryHandle(archive* handle);
  ~LibraryHandle() = default;

  /// An exception must not pass through C, so it waits for `check`.
  template <class Action>
  la_int64_t in_callback(Action&& action) noexcept {
    try {
      return failure_ ? ARCHIVE_FATAL : static_cast<la_int64_t>(action());
    } catch (...) {
      failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  void release() { handle_.reset(); }

 private:
  std::exception_ptr failure_;
  std::unique_ptr<archive, int (*)(archive*)> handle_;
};

/// As a Source, it gives the content of the current member. Its errors tell a missing feature from damage.
class LibraryReader final : public LibraryHandle, public Source {
 public:
  LibraryReader();

  /// The input outlives this.
  void open(Source& stream);
  void open(const RandomAccessSource& file);

  /// `ask` gives the passphrase of an encrypted member, or throws.
  void ask_passphrase_with(std::function<const std::string&()> ask);

  /// Null at the end. Valid until the next call.
  archive_entry* next_header();

  /// What the library has said against that header.
  const std::optional<std::string>& warning() const { return warning_; }

  std::size_t read(ByteSpan buffer) override;

 private:
  void start();
  void check_reading(int status) const;
  std::size_t fill_buffer();

  Source* stream_ = nullptr;  // or else
  const RandomAccessSource* file_ = nullptr;
  Bytes buffer_;
  std::uint64_t position_ = 0;  // in the file

  std::function<const std::string&()> ask_;
  bool has_asked_ = false;

  std::optional<std::string> warning_;
  ByteView block_;
  bool has_content_ended_ = false;
};

class LibraryWriter final : public LibraryHandle {
 public:
  LibraryWriter();

  /// An archive that was not closed gets no ending, so that nobody takes it for complete.
  ~LibraryWriter();

  void open(Sink& sink);

 private:
  Sink* sink_ = nullptr;
};

}  // namespace coffret::cli

// FileContent reads a file on disk as a Source. It skips holes, and notices if the file changes while it is read.
#pragma once

#include <coffret/error.hpp>
#include <coffret/io.hpp>

#include "os/status.hpp"

#include <algorithm>
#include <cstdint>
#include <optional>

namespace coffret::disk {

/// A failure to read an input, which costs that input alone; unlike a failure to write the archive.
class UnreadableContent : public Error {
 public:
  explicit UnreadableContent(const Error& cause) : Error{cause} {}
};

class FileContent final : public Source {
 public:
  /// `status` is the file's, as it was opened.
  FileContent(int descriptor, const os::Status& status);

  std::size_t read(ByteSpan buffer) override;
  std::uint64_t skip_hole() override;

  // For reading the data by other means.
  int descriptor() const { return descriptor_; }
  std::uint64_t position() const { return position_; }
  std::uint64_t stated_data_end() const { return has_ended_ ? position_ : std::min(data_end_, size_bytes_); }
  void skip_data(std::size_t size_bytes) { position_ += size_bytes; }

  /// Once it has been read: why what was read may not be any one state of the file.
  std::optional<Error> inconsistency() const;

 private:
  void find_end_of_data();

  int descriptor_;
  os::Status opened_;
  std::uint64_t size_bytes_;
  std::uint64_t position_ = 0;
  std::uint64_t data_end_ = 0;  // where a hole begins, or the file is given up on
  bool has_ended_ = false;
};

}  // namespace coffret::disk

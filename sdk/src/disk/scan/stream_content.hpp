// The content of a pipe or a socket that is stored as a file.
#pragma once

#include <coffret/io.hpp>

#include "disk/file_content.hpp"
#include "os/descriptor.hpp"

namespace coffret::disk {

/// Reads a descriptor from where it stands. A failure is an UnreadableContent.
class StreamContent final : public Source {
 public:
  explicit StreamContent(int descriptor) : descriptor_{descriptor} {}

  std::size_t read(ByteSpan buffer) override {
    try {
      const std::size_t count = has_ended_ ? 0 : os::read_some(descriptor_, buffer);
      has_ended_ = count == 0;
      has_given_data_ = has_given_data_ || count > 0;
      return count;
    } catch (const Error& error) {
      throw UnreadableContent{error};
    }
  }

  /// Whether it was read, and gave nothing.
  bool was_empty() const { return has_ended_ && !has_given_data_; }

 private:
  int descriptor_;
  bool has_ended_ = false;
  bool has_given_data_ = false;
};

}  // namespace coffret::disk

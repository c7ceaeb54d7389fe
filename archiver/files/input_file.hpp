// A file that the user names, or standard input for "-".
#pragma once

#include <coffret/io.hpp>

#include "os/files.hpp"
#include "os/streams.hpp"

#include <cstdint>
#include <string>

namespace coffret::cli {

/// Its errors name the file.
class InputFile final : public Source {
 public:
  explicit InputFile(const std::string& path);

  /// Printable.
  const std::string& name() const { return name_; }
  int descriptor() const { return file_ ? file_->descriptor() : os::standard_input; }

  std::size_t read(ByteSpan buffer) override;

  /// Throws ErrorCode::limit_exceeded if there is more than `max_bytes`.
  Bytes read_all(std::uint64_t max_bytes);

 private:
  std::string name_;
  std::optional<os::File> file_;
  DescriptorSource source_;
};

}  // namespace coffret::cli

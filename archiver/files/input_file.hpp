// A file that the user names, or standard input for "-".
#pragma once

#include <coffret/io.hpp>

#include <cstdint>
#include <string>

namespace coffret::cli {

/// Its errors name the file.
class InputFile final : public Source {
 public:
  explicit InputFile(const std::string& path);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile() override;

  /// Printable.
  const std::string& name() const { return name_; }
  int descriptor() const { return descriptor_; }

  std::size_t read(ByteSpan buffer) override;

  /// Throws ErrorCode::limit_exceeded if there is more than `max_bytes`.
  Bytes read_all(std::uint64_t max_bytes);

 private:
  std::string name_;
  int descriptor_;
  DescriptorSource source_;
};

}  // namespace coffret::cli

// A copy of a stream that can be read at any offset. No plain byte of it reaches the disk: the start stays in memory,
// and the rest goes to an unlinked file in TMPDIR, encrypted with a random key that is never stored.
#pragma once

#include "os/files.hpp"
#include "streams/random_access.hpp"

namespace coffret::cli {

/// One thread appends; once it has done, any number may read.
class Spool final : public RandomAccessSource {
 public:
  Spool() = default;
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  ~Spool() override;

  void append(ByteView bytes);
  void append_all(Source& input);

  std::uint64_t size() const override { return in_memory_.size() + file_bytes_; }
  void read_at(std::uint64_t offset, ByteSpan buffer) const override;

 private:
  void open_file();
  void apply_cipher(std::uint64_t file_offset, ByteSpan bytes) const;

  Bytes in_memory_;
  std::optional<os::File> temporary_;
  std::optional<DescriptorBytes> file_;
  std::uint64_t file_bytes_ = 0;
  std::uint8_t* key_ = nullptr;  // in locked memory
};

}  // namespace coffret::cli

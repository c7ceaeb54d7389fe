// Reading a file at any offset, for the formats that keep their directory at the end.
#pragma once

#include "streams/stream.hpp"

namespace coffret::cli {

/// A file or a block device, which it does not close.
class DescriptorBytes final : public RandomAccessSource {
 public:
  explicit DescriptorBytes(int descriptor);

  std::uint64_t size() const override { return size_; }
  void read_at(std::uint64_t offset, ByteSpan buffer) const override;

 private:
  int descriptor_;
  std::uint64_t size_;
};

/// All of `whole` from `start` on. `whole` outlives it.
class BytesFrom final : public RandomAccessSource {
 public:
  BytesFrom(const RandomAccessSource& whole, std::uint64_t start) : whole_{whole}, start_{start} {}

  std::uint64_t size() const override { return whole_.size() - start_; }
  void read_at(std::uint64_t offset, ByteSpan buffer) const override { whole_.read_at(start_ + offset, buffer); }

 private:
  const RandomAccessSource& whole_;
  std::uint64_t start_;
};

/// Throws if the range is not all within `file`, which outlives the result.
Stream stream_at(const RandomAccessSource& file, std::uint64_t offset, std::uint64_t size_bytes);

/// Fewer than `max_bytes`, or none, where the file ends.
std::string bytes_at(const RandomAccessSource& file, std::uint64_t offset, std::size_t max_bytes);

/// Whether there is anything but zeros from `offset` to the end.
bool has_data_from(const RandomAccessSource& file, std::uint64_t offset);

}  // namespace coffret::cli

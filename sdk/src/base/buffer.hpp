// Buffer is a run of bytes for blocks and other large data. It exists because a vector would clear and copy them.
#pragma once

#include <coffret/bytes.hpp>

#include <memory>
#include <utility>

namespace coffret {

/// Its bytes are neither cleared nor kept when the size changes.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) { reset(size); }
  Buffer(Buffer&& other) noexcept { swap(other); }

  /// For one of many that are kept for a while, each of another size. On the heap they would leave ever more gaps.
  static Buffer long_lived(std::size_t size);

  Buffer& operator=(Buffer&& other) noexcept {
    swap(other);
    return *this;
  }

  ByteSpan reset(std::size_t size) {
    if (size > capacity_) {
      allocate(size);
    }
    size_ = size;
    return span();
  }

  std::size_t size() const { return size_; }
  std::size_t capacity() const { return capacity_; }
  ByteSpan span() { return {data_.get(), size_}; }
  ByteView view() const { return {data_.get(), size_}; }

  void swap(Buffer& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

 private:
  struct Release {
    void* mapping;  // null for memory from the heap
    std::size_t mapped_bytes;

    void operator()(std::uint8_t* data) const;
  };

  void allocate(std::size_t size);

  std::unique_ptr<std::uint8_t, Release> data_;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace coffret

// Memory that faults on a stray access, even from vector code or a library that no sanitizer sees.
#pragma once

#include <coffret/bytes.hpp>

namespace coffret::test {

/// A buffer can touch a guard page with only one of its ends.
enum class GuardedEnd { front, back };

class GuardedBuffer {
 public:
  GuardedBuffer(std::size_t size_bytes, GuardedEnd end);
  GuardedBuffer(ByteView contents, GuardedEnd end);
  GuardedBuffer(const GuardedBuffer&) = delete;
  GuardedBuffer& operator=(const GuardedBuffer&) = delete;
  ~GuardedBuffer();

  ByteSpan bytes() const { return bytes_; }

 private:
  ByteSpan mapping_;
  ByteSpan bytes_;
};

}  // namespace coffret::test

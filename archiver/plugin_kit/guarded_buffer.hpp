// Memory that faults on a stray access, even from vector code or a library that no sanitizer sees.
#pragma once

#include <coffret/bytes.hpp>

#include "os/memory.hpp"

namespace coffret::cli {

/// A buffer can touch a guard page with only one of its ends.
enum class GuardedEnd { front, back };

class GuardedBuffer {
 public:
  /// An output. Its filling differs with `end`, so a codec that relies on it gives itself away.
  GuardedBuffer(std::size_t size_bytes, GuardedEnd end);

  /// An input, which is read-only.
  GuardedBuffer(ByteView contents, GuardedEnd end);

  /// If empty and guarded at the front, it is null, as the ABI allows.
  ByteSpan bytes() const { return bytes_; }

 private:
  os::Pages pages_;
  ByteSpan usable_;
  ByteSpan bytes_;
};

}  // namespace coffret::cli

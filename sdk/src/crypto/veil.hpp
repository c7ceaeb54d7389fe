#pragma once

#include "crypto/key.hpp"

namespace coffret::crypto {

/// Hides what goes to a temporary file, with a key that never leaves memory. No offset may be written twice.
class Veil {
 public:
  /// Hides the bytes that lie at this offset, or shows them again.
  void apply(std::uint64_t offset, ByteSpan bytes) const;

 private:
  Key key_ = Key::random();
};

}  // namespace coffret::crypto

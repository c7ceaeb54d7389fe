// A stream cipher for scratch files, so that the plain data of an encrypted archive never reaches the disk.
#pragma once

#include "crypto/key.hpp"

namespace coffret::crypto {

/// Its key is random, and never leaves memory. No offset may be written twice.
class ScratchCipher {
 public:
  /// Encrypts or decrypts the bytes that lie at this offset.
  void apply(std::uint64_t offset, ByteSpan bytes) const;

 private:
  Key key_ = Key::random();
};

}  // namespace coffret::crypto

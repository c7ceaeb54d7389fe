// Key is the random secret that seals an archive's frames. ArchiveKey adds the record that stores it under a
// passphrase.
#pragma once

#include "crypto/locked_bytes.hpp"
#include "format/encryption.hpp"

#include <string_view>

namespace coffret::crypto {

struct Key {
  LockedBytes bytes{32};

  static Key random();
};

/// A key, with the record that hides it.
struct ArchiveKey {
  Key key;
  format::KeyRecord record;

  /// Completes `record`, which has the header and the costs. That is slow, by design.
  static ArchiveKey wrap(const Key& key, format::KeyRecord record, std::string_view passphrase);

  /// Throws ErrorCode::wrong_passphrase.
  static ArchiveKey unwrap(const format::KeyRecord& record, std::string_view passphrase);
};

}  // namespace coffret::crypto

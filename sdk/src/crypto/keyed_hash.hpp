// KeyedHash gives numbers that look random to anyone without an archive's key, and are the same each time for those who
// have it.
#pragma once

#include <coffret/bytes.hpp>

#include "crypto/key.hpp"

namespace coffret::crypto {

/// SipHash-2-4, under a key of its own that is derived from the archive's. Safe on any thread.
class KeyedHash {
 public:
  explicit KeyedHash(const Key& archive_key);

  std::uint64_t of(ByteView bytes) const;

 private:
  Key key_;
};

}  // namespace coffret::crypto

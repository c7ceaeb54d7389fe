#include "crypto/keyed_hash.hpp"

#include "crypto/sodium.hpp"
#include "format/byte_io.hpp"

#include <array>

namespace coffret::crypto {

KeyedHash::KeyedHash(const Key& archive_key) {
  start_sodium();

  // With another id or context, a new version would share less with an old one.
  constexpr std::uint64_t subkey_id = 1;
  crypto_kdf_derive_from_key(key_.bytes.data(), crypto_shorthash_KEYBYTES, subkey_id, "cftsizes",
                             archive_key.bytes.data());
}

std::uint64_t KeyedHash::of(ByteView bytes) const {
  std::array<std::uint8_t, crypto_shorthash_BYTES> hash{};
  crypto_shorthash(hash.data(), bytes.data(), bytes.size(), key_.bytes.data());
  return format::ByteReader{hash}.fixed<std::uint64_t>();
}

}  // namespace coffret::crypto

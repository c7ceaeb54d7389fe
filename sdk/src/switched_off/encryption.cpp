// In place of the code that needs libsodium. No key can be made, so nothing is ever encrypted.
#include "base/features.hpp"
#include "crypto/key.hpp"
#include "crypto/keyed_hash.hpp"
#include "crypto/scratch_cipher.hpp"
#include "crypto/seal.hpp"

namespace coffret::crypto {

LockedBytes::LockedBytes(std::size_t size_bytes) : size_bytes_{size_bytes} {
  throw encryption_feature.absence();
}

Key Key::random() {
  throw encryption_feature.absence();
}

ArchiveKey ArchiveKey::wrap(const Key&, format::KeyRecord, std::string_view) {
  throw encryption_feature.absence();
}

ArchiveKey ArchiveKey::unwrap(const format::KeyRecord&, std::string_view) {
  throw encryption_feature.absence();
}

KeyedHash::KeyedHash(const Key&) {
  throw encryption_feature.absence();
}

std::uint64_t KeyedHash::of(ByteView) const {
  throw encryption_feature.absence();
}

Sealer::Sealer(const Key&) {
  throw encryption_feature.absence();
}

void Sealer::admit(format::FrameHeader&) {
  throw encryption_feature.absence();
}

void Sealer::seal(const format::FrameHeader&, ByteView, ByteSpan) const {
  throw encryption_feature.absence();
}

format::Session unseal(format::Frame&, const Key&) {
  throw encryption_feature.absence();
}

void ScratchCipher::apply(std::uint64_t, ByteSpan) const {
  throw encryption_feature.absence();
}

}  // namespace coffret::crypto

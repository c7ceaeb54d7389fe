#include "crypto/key.hpp"

#include "base/composed_form.hpp"
#include "crypto/sodium.hpp"

#include <fmt/core.h>

namespace coffret::crypto {
namespace {

Key wrapping_key(const format::KeyRecord& record, std::string_view passphrase) {
  start_sodium();

  Key key;
  if (crypto_pwhash(key.bytes.data(), key.bytes.size(), passphrase.data(), passphrase.size(), record.salt.data(),
                    record.passes, record.memory_kibibytes * format::kibibyte, crypto_pwhash_ALG_ARGON2ID13) != 0) {
    throw Error{ErrorCode::system,
                fmt::format("out of memory: working out the key takes {} KiB", record.memory_kibibytes)};
  }
  return key;
}

[[noreturn]] void fail_wrong_passphrase(std::string_view passphrase) {
  const char* const likely_cause =
      composed_form(passphrase) == passphrase
          ? ""
          : "\n  it has accents as separate marks (Unicode NFD), and most keyboards type them composed (NFC)";
  throw Error{ErrorCode::wrong_passphrase, fmt::format("the passphrase is wrong{}", likely_cause)};
}

}  // namespace

Key::~Key() {
  sodium_memzero(bytes.data(), bytes.size());
}

Key Key::random() {
  return {random_array<decltype(bytes)>()};
}

ArchiveKey ArchiveKey::create(format::KeyRecord record, std::string_view passphrase) {
  record.salt = random_array<decltype(record.salt)>();
  record.nonce = random_array<decltype(record.nonce)>();

  const Key key = Key::random();
  const Bytes associated = record.associated_data();
  crypto_aead_xchacha20poly1305_ietf_encrypt(record.wrapped_key.data(), nullptr, key.bytes.data(), key.bytes.size(),
                                             associated.data(), associated.size(), nullptr, record.nonce.data(),
                                             wrapping_key(record, passphrase).bytes.data());
  return {key, record};
}

ArchiveKey ArchiveKey::unwrap(const format::KeyRecord& record, std::string_view passphrase) {
  Key key;
  const Bytes associated = record.associated_data();
  if (crypto_aead_xchacha20poly1305_ietf_decrypt(
          key.bytes.data(), nullptr, nullptr, record.wrapped_key.data(), record.wrapped_key.size(), associated.data(),
          associated.size(), record.nonce.data(), wrapping_key(record, passphrase).bytes.data()) != 0) {
    fail_wrong_passphrase(passphrase);
  }
  return {key, record};
}

}  // namespace coffret::crypto

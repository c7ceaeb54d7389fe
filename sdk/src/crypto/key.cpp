#include "crypto/key.hpp"

#include <coffret/text.hpp>

#include "base/composed_form.hpp"
#include "crypto/sodium.hpp"

#include <fmt/core.h>

namespace coffret::crypto {
namespace {

/// Hashing leaves blocks of its input on the stack, well within this depth.
constexpr std::size_t used_stack_bytes = 32 * format::kibibyte;

Key wrapping_key(const format::KeyRecord& record, std::string_view passphrase) {
  Key key;
  const int result =
      crypto_pwhash(key.bytes.data(), key.bytes.size(), passphrase.data(), passphrase.size(), record.salt.data(),
                    record.passes, record.memory_kibibytes * format::kibibyte, crypto_pwhash_ALG_ARGON2ID13);
  sodium_stackzero(used_stack_bytes);

  if (result != 0) {
    throw Error{ErrorCode::system,
                fmt::format("out of memory: working out the key takes {} KiB", record.memory_kibibytes)};
  }
  return key;
}

std::string_view likely_cause_of_refusal(std::string_view passphrase) {
  if (!is_valid_utf8(passphrase)) {
    return "";
  }
  if (passphrase.find_last_not_of(" \t\r\n") + 1 != passphrase.size()) {
    return "\n  try it without the white space or the blank line at its end";
  }
  if (is_ascii(passphrase)) {
    return "";
  }
  return is_composed(passphrase)
             ? "\n  it is UTF-8; if it was first saved or typed in an old code page, give it in that"
             : "\n  it has accents as separate marks (Unicode NFD), and most keyboards type them composed (NFC)";
}

[[noreturn]] void fail_wrong_passphrase(std::string_view passphrase) {
  throw Error{ErrorCode::wrong_passphrase,
              fmt::format("the passphrase is wrong{}", likely_cause_of_refusal(passphrase))};
}

}  // namespace

Key Key::random() {
  Key key;
  randombytes_buf(key.bytes.data(), key.bytes.size());
  return key;
}

ArchiveKey ArchiveKey::wrap(const Key& key, format::KeyRecord record, std::string_view passphrase) {
  record.salt = random_array<decltype(record.salt)>();
  record.nonce = random_array<decltype(record.nonce)>();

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

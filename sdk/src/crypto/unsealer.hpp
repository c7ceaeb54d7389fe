// Unsealer is a reader's side of encryption: it gets the key, and checks and decrypts frames. Every frame goes through
// it, even in a plain archive, so that no reader can forget the check.
#pragma once

#include <coffret/encryption.hpp>

#include "crypto/key.hpp"
#include "format/frame.hpp"

#include <memory>
#include <optional>
#include <string>

namespace coffret::crypto {

/// Once it is unlocked, it is safe to use from several threads.
class Unsealer {
 public:
  /// Its own copy of the passphrase is wiped as soon as it has the key.
  Unsealer(const std::optional<std::string>& passphrase, AskPassphrase ask);

  /// Says what the archive claims to be. Whoever gives a passphrase relies on seals, so a plain archive is refused.
  void declare(bool is_encrypted);

  bool is_encrypted() const { return is_encrypted_; }
  bool is_locked() const { return is_encrypted_ && !key_; }
  const std::optional<ArchiveKey>& key() const { return key_; }

  /// Asks for it if need be, but only once. Null if there is none.
  const std::string* passphrase();

  /// `archive_header` is empty if that is lost.
  void unlock(const format::Frame& key_frame, ByteView archive_header);

  /// Takes a frame whose checksums hold, and leaves its plain payload. If `session` is set, the frame must be of that
  /// one; otherwise it is set to the frame's. Throws ErrorCode::damaged.
  void open(format::Frame& frame, std::optional<format::Session>& session) const;

 private:
  std::shared_ptr<const SelfWiping<std::string>> passphrase_;
  bool is_passphrase_given_;
  AskPassphrase ask_;
  bool is_encrypted_ = false;
  std::optional<ArchiveKey> key_;
};

}  // namespace coffret::crypto

// Sealer encrypts and authenticates frames with XChaCha20-Poly1305, and `unseal` undoes that. A seal covers the frame's
// offset, so that frames cannot be moved (container.md, "Seals").
#pragma once

#include "crypto/key.hpp"
#include "format/frame.hpp"

namespace coffret::crypto {

/// The other frames have to be read without the key.
inline bool takes_seal(format::FrameType type) {
  return type != format::FrameType::key && type != format::FrameType::recovery;
}

/// Throws ErrorCode::damaged unless the frame is sealed exactly if it should be.
inline void check_seal_flag(const format::FrameHeader& header, bool is_archive_encrypted) {
  if (header.is_sealed() != (is_archive_encrypted && takes_seal(header.type))) {
    header.refuse(header.is_sealed() ? "is sealed, where no seal belongs" : "is not sealed, in an encrypted archive");
  }
}

class Sealer {
 public:
  /// Draws a session. Its frames are admitted in order of their offsets, so no nonce is used twice.
  explicit Sealer(const Key& key);

  const format::Session& session() const { return session_; }

  /// `header` has its offset and the size of its plain payload. It gets its flag and its stored size.
  void admit(format::FrameHeader& header);

  /// For a frame that has been admitted, once. `sealed` is of its stored size. Safe on any thread.
  void seal(const format::FrameHeader& header, ByteView payload, ByteSpan sealed) const;

 private:
  Key key_;
  format::Session session_;
  [[maybe_unused]] std::uint64_t last_offset_ = 0;
};

/// Authenticates a sealed frame and, unless it is a commit, puts the plain payload in its place. Returns its session.
/// Throws ErrorCode::damaged.
format::Session unseal(format::Frame& frame, const Key& key);

}  // namespace coffret::crypto

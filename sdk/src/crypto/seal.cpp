#include "crypto/seal.hpp"

#include "base/assert.hpp"
#include "crypto/sodium.hpp"

#include <algorithm>

namespace coffret::crypto {
namespace {

/// What the cipher takes besides the key. A commit has nothing to hide, and is needed without the key, so its payload
/// counts as associated data.
struct CipherInput {
  CipherInput(const format::Session& session, const format::FrameHeader& header, ByteView payload) {
    nonce.raw(session);
    nonce.fixed(header.offset);

    header.write_description(associated);
    if (header.type == format::FrameType::commit) {
      associated.raw(payload);
    } else {
      message_bytes = payload.size();
    }
  }

  format::ByteWriter nonce;
  format::ByteWriter associated;
  std::size_t message_bytes = 0;
};

}  // namespace

Sealer::Sealer(const Key& key) : key_{key}, session_{random_array<format::Session>()} {}

void Sealer::admit(format::FrameHeader& header) {
  COFFRET_ASSERT(takes_seal(header.type) && header.offset > last_offset_);
  last_offset_ = header.offset;

  header.flags |= format::FrameHeader::sealed;
  header.stored_bytes += format::seal_bytes;
}

void Sealer::seal(const format::FrameHeader& header, ByteView payload, ByteSpan sealed) const {
  COFFRET_ASSERT(header.is_sealed() && sealed.size() == header.stored_bytes &&
                 sealed.size() == format::seal_bytes + payload.size());

  std::uint8_t* const tag = std::copy(session_.begin(), session_.end(), sealed.data());
  std::uint8_t* const body = tag + format::tag_bytes;
  if (header.type == format::FrameType::commit) {
    std::ranges::copy(payload, body);
  }

  const CipherInput input{session_, header, payload};
  const ByteView associated = input.associated.view();
  crypto_aead_xchacha20poly1305_ietf_encrypt_detached(body, tag, nullptr, payload.data(), input.message_bytes,
                                                      associated.data(), associated.size(), nullptr,
                                                      input.nonce.view().data(), key_.bytes.data());
}

format::Session unseal(format::Frame& frame, const Key& key) {
  format::ByteReader in{frame.payload.view()};
  format::Session session{};
  in.fill(session);
  const ByteView tag = in.raw(format::tag_bytes);
  const ByteView body = in.rest();

  const CipherInput input{session, frame.header, body};
  const ByteView associated = input.associated.view();
  Buffer plain{body.size()};
  if (crypto_aead_xchacha20poly1305_ietf_decrypt_detached(
          plain.span().data(), nullptr, body.data(), input.message_bytes, tag.data(), associated.data(),
          associated.size(), input.nonce.view().data(), key.bytes.data()) != 0) {
    frame.header.refuse("has been changed or moved: its seal does not hold");
  }

  if (frame.header.type != format::FrameType::commit) {
    frame.payload = std::move(plain);
  }
  return session;
}

}  // namespace coffret::crypto

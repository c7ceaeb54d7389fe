#include "crypto/scratch_cipher.hpp"

#include "crypto/sodium.hpp"

#include <algorithm>

namespace coffret::crypto {

void ScratchCipher::apply(std::uint64_t offset, ByteSpan bytes) const {
  constexpr std::size_t step_bytes = 64;
  const auto cipher = [this](std::uint64_t step, ByteSpan text) {
    constexpr std::array<std::uint8_t, crypto_stream_chacha20_NONCEBYTES> nonce{};
    crypto_stream_chacha20_xor_ic(text.data(), text.data(), text.size(), nonce.data(), step, key_.bytes.data());
  };

  // The cipher can start only at a whole step.
  const std::size_t skipped = offset % step_bytes;
  const ByteSpan head = bytes.first(std::min(bytes.size(), step_bytes - skipped));
  std::array<std::uint8_t, step_bytes> first_step{};
  std::copy(head.begin(), head.end(), first_step.begin() + skipped);
  cipher(offset / step_bytes, first_step);
  std::copy_n(first_step.begin() + skipped, head.size(), head.begin());

  if (head.size() < bytes.size()) {
    cipher(offset / step_bytes + 1, bytes.subspan(head.size()));
  }
}

}  // namespace coffret::crypto

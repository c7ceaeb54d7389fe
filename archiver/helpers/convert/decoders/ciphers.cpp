#include "decoders/ciphers.hpp"

#include "decoders/block_transform.hpp"
#include "streams/fields.hpp"

#include <nettle/aes.h>
#include <nettle/cbc.h>
#include <nettle/hmac.h>
#include <nettle/nettle-meta.h>
#include <nettle/pbkdf2.h>
#include <nettle/sha2.h>
#include <sodium.h>
#include <zlib.h>

namespace coffret::cli {
namespace {

using AesBlock = std::array<std::uint8_t, AES_BLOCK_SIZE>;

void fill_from(Source& input, ByteSpan buffer) {
  if (read_fully(input, buffer) < buffer.size()) {
    throw truncation();
  }
}

class ZipCryptoStream final : public BlockTransform {
 public:
  ZipCryptoStream(Stream input, std::string_view passphrase) : BlockTransform{std::move(input)} {
    for (const std::uint8_t byte : view_as_bytes(passphrase)) {
      absorb(byte);
    }
  }

 private:
  std::size_t transform(ByteSpan bytes) override {
    for (std::uint8_t& byte : bytes) {
      const std::uint32_t low = (keys_[2] & 0xFFFF) | 2;
      byte ^= static_cast<std::uint8_t>(low * (low ^ 1) >> 8);
      absorb(byte);
    }
    return bytes.size();
  }

  void absorb(std::uint8_t plain) {
    keys_[0] = crc_table_[(keys_[0] ^ plain) & 0xFF] ^ keys_[0] >> 8;
    keys_[1] = (keys_[1] + (keys_[0] & 0xFF)) * 134775813 + 1;
    keys_[2] = crc_table_[(keys_[2] ^ keys_[1] >> 24) & 0xFF] ^ keys_[2] >> 8;
  }

  const z_crc_t* crc_table_ = get_crc_table();
  std::array<std::uint32_t, 3> keys_{0x12345678, 0x23456789, 0x34567890};
};

/// The data is a salt, two bytes that test the passphrase, AES in counter mode, and the start of an HMAC-SHA1.
class ZipAesStream final : public Source {
 public:
  ZipAesStream(Stream input, std::uint64_t size_bytes, std::string_view passphrase, const nettle_cipher& cipher)
      : input_{std::move(input)}, cipher_{cipher} {
    constexpr unsigned rounds = 1000;
    constexpr std::size_t test_bytes = 2;
    const std::size_t key_bytes = cipher.key_size;
    const std::size_t salt_bytes = key_bytes / 2;

    Bytes start(salt_bytes + test_bytes);
    if (size_bytes < start.size() + tag_bytes) {
      throw truncation();
    }
    fill_from(*input_, start);
    left_bytes_ = size_bytes - start.size() - tag_bytes;

    Bytes keys(2 * key_bytes + test_bytes);
    pbkdf2_hmac_sha1(passphrase.size(), view_as_bytes(passphrase).data(), rounds, salt_bytes, start.data(), keys.size(),
                     keys.data());
    if (!std::ranges::equal(ByteView{keys}.last(test_bytes), ByteView{start}.last(test_bytes))) {
      throw wrong_passphrase();
    }
    cipher.set_encrypt_key(&schedule_, keys.data());
    hmac_sha1_set_key(&mac_, key_bytes, keys.data() + key_bytes);
    sodium_memzero(keys.data(), keys.size());
  }

  std::uint64_t left_bytes() const { return left_bytes_; }

  std::size_t read(ByteSpan buffer) override {
    buffer = buffer.first(std::min<std::uint64_t>(buffer.size(), left_bytes_));
    fill_from(*input_, buffer);
    hmac_sha1_update(&mac_, buffer.size(), buffer.data());
    left_bytes_ -= buffer.size();

    if (left_bytes_ == 0 && !is_verified_) {
      verify();
    }

    for (std::uint8_t& byte : buffer) {
      if (used_ == key_stream_.size()) {
        sodium_increment(counter_.data(), counter_.size());
        cipher_.encrypt(&schedule_, counter_.size(), key_stream_.data(), counter_.data());
        used_ = 0;
      }
      byte ^= key_stream_[used_++];
    }
    return buffer.size();
  }

 private:
  static constexpr std::size_t tag_bytes = 10;

  void verify() {
    std::array<std::uint8_t, tag_bytes> stated{};
    std::array<std::uint8_t, tag_bytes> actual{};
    fill_from(*input_, stated);
    hmac_sha1_digest(&mac_, actual.size(), actual.data());
    if (stated != actual) {
      throw damage("its authentication code is wrong");
    }
    is_verified_ = true;
  }

  Stream input_;
  const nettle_cipher& cipher_;
  aes256_ctx schedule_{};  // which has room for that of any key size
  hmac_sha1_ctx mac_{};
  std::uint64_t left_bytes_ = 0;
  bool is_verified_ = false;

  AesBlock counter_{};  // little-endian, unlike Nettle's own counter mode
  AesBlock key_stream_{};
  std::size_t used_ = AES_BLOCK_SIZE;
};

class AesCbcStream final : public BlockTransform {
 public:
  AesCbcStream(Stream input, ByteView key, std::string_view vector) : BlockTransform{std::move(input)} {
    aes256_set_decrypt_key(&schedule_, key.data());
    std::ranges::copy(view_as_bytes(vector), vector_.begin());
  }

 private:
  std::size_t transform(ByteSpan bytes) override {
    const std::size_t count = bytes.size() / AES_BLOCK_SIZE * AES_BLOCK_SIZE;
    cbc_decrypt(&schedule_, nettle_aes256.decrypt, AES_BLOCK_SIZE, vector_.data(), count, bytes.data(), bytes.data());
    return count;
  }

  aes256_ctx schedule_{};
  AesBlock vector_{};
};

}  // namespace

ZipPlainData zip_crypto_decrypted(Stream input, std::uint64_t size_bytes, std::string_view passphrase,
                                  std::uint8_t check_byte) {
  Stream plain = std::make_unique<ZipCryptoStream>(std::move(input), passphrase);
  std::array<std::uint8_t, 12> header{};
  fill_from(*plain, header);
  if (header.back() != check_byte) {
    throw wrong_passphrase();
  }
  return {std::move(plain), size_bytes - header.size()};
}

ZipPlainData zip_aes_decrypted(Stream input, std::uint64_t size_bytes, std::string_view passphrase, unsigned strength) {
  const std::array ciphers{&nettle_aes128, &nettle_aes192, &nettle_aes256};
  if (strength < 1 || strength > ciphers.size()) {
    throw missing_feature("it is encrypted with an unknown size of AES key");
  }

  auto plain = std::make_unique<ZipAesStream>(std::move(input), size_bytes, passphrase, *ciphers[strength - 1]);
  const std::uint64_t plain_bytes = plain->left_bytes();
  return {std::move(plain), plain_bytes};
}

SevenZipCipher::~SevenZipCipher() {
  sodium_memzero(key_.data(), key_.size());
}

Stream SevenZipCipher::decrypted(Stream input, std::string_view properties, std::string_view passphrase) {
  // The sizes of the salt and of the vector are each a top bit of the first byte plus a half of the second.
  Fields fields{properties};
  const unsigned first = fields.u8();
  const unsigned second = first >> 6 != 0 ? fields.u8() : 0;
  const std::string_view salt = fields.take((first >> 7) + (second >> 4));
  const std::string_view vector = fields.take((first >> 6 & 1) + (second & 15));

  if (const std::pair recipe{first & 63, std::string{salt}}; key_recipe_ != recipe) {
    make_key(recipe.first, salt, passphrase);
    key_recipe_ = recipe;
  }
  return std::make_unique<AesCbcStream>(std::move(input), key_, vector);
}

void SevenZipCipher::make_key(unsigned rounds_log, std::string_view salt, std::string_view passphrase) {
  // 7-Zip writes 19, and has the same limit.
  if (rounds_log > 24) {
    throw missing_feature("its key is made in an unusual number of rounds");
  }

  sha256_ctx hash{};
  sha256_init(&hash);
  std::array<std::uint8_t, 8> counter{};
  for (std::uint32_t round = 0; round < 1U << rounds_log; ++round) {
    sha256_update(&hash, salt.size(), view_as_bytes(salt).data());
    sha256_update(&hash, passphrase.size(), view_as_bytes(passphrase).data());
    sha256_update(&hash, counter.size(), counter.data());
    sodium_increment(counter.data(), counter.size());
  }
  sha256_digest(&hash, key_.size(), key_.data());
  sodium_memzero(&hash, sizeof hash);
}

}  // namespace coffret::cli

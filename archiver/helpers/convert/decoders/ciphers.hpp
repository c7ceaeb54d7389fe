// The encryptions of zip and 7z, with AES and the hashes from Nettle.
#pragma once

#include "streams/stream.hpp"

#include <array>
#include <string_view>

namespace coffret::cli {

inline Error wrong_passphrase() {
  return {ErrorCode::wrong_passphrase, "the passphrase is wrong"};
}

/// What is left of a zip member's data without its encryption.
struct ZipPlainData {
  Stream bytes;
  std::uint64_t size;
};

/// PKWARE's first cipher. `check_byte` is what its 12-byte header must end with; one wrong passphrase in 256 passes.
ZipPlainData zip_crypto_decrypted(Stream input, std::uint64_t size_bytes, std::string_view passphrase,
                                  std::uint8_t check_byte);

/// WinZip's AES. `strength` is 1, 2 or 3. The last read verifies the data.
ZipPlainData zip_aes_decrypted(Stream input, std::uint64_t size_bytes, std::string_view passphrase, unsigned strength);

/// 7z's AES. Making a key is slow by design, and all of an archive usually has the same, so this keeps the last.
class SevenZipCipher {
 public:
  SevenZipCipher() = default;
  SevenZipCipher(const SevenZipCipher&) = delete;
  SevenZipCipher& operator=(const SevenZipCipher&) = delete;
  ~SevenZipCipher();

  /// `passphrase` is UTF-16, and the same in every call. A wrong one gives noise.
  Stream decrypted(Stream input, std::string_view properties, std::string_view passphrase);

 private:
  void make_key(unsigned rounds_log, std::string_view salt, std::string_view passphrase);

  std::optional<std::pair<unsigned, std::string>> key_recipe_;
  std::array<std::uint8_t, 32> key_{};
};

}  // namespace coffret::cli

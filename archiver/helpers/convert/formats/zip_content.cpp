#include "formats/zip_content.hpp"

#include "decoders/by_libarchive.hpp"
#include "decoders/ciphers.hpp"
#include "decoders/compressions.hpp"
#include "decoders/deflate64.hpp"
#include "decoders/lzma.hpp"
#include "streams/fields.hpp"

#include <fmt/core.h>

#include <map>

namespace coffret::cli {
namespace {

enum ZipMethod : std::uint16_t {
  zip_stored = 0,
  zip_deflate = 8,
  zip_deflate64 = 9,
  zip_bzip2 = 12,
  zip_lzma = 14,
  zip_early_zstd = 20,
  zip_zstd = 93,
  zip_xz = 95,
  zip_ppmd = 98,
  zip_aes = 99,
};

Error missing_zip_method(std::uint16_t method) {
  const std::map<std::uint16_t, std::string_view> names{
      {1, "Shrink"},     {2, "Reduce"},       {3, "Reduce"},       {4, "Reduce"},  {5, "Reduce"},
      {6, "Implode"},    {10, "DCL Implode"}, {16, "CMPSC"},       {18, "TERSE"},  {19, "IBM LZ77"},
      {92, "Reference"}, {94, "MP3"},         {96, "WinZip JPEG"}, {97, "WavPack"}};
  const auto known = names.find(method);
  return missing_feature(fmt::format("it is compressed with the zip method {}{}", method,
                                     known != names.end() ? fmt::format(" ({})", known->second) : ""));
}

/// The data starts with a version, and the settings with their size.
Stream zip_lzma_decoded(Stream coded, std::uint64_t size_bytes) {
  auto input = std::make_unique<InputBuffer>(std::move(coded));
  input->skip(2);
  const std::string properties = input->take(Fields{input->take(2)}.u16());
  return decoded(std::move(input), lzma_compression(properties, size_bytes));
}

Stream zip_decoded(ZipPlainData data, std::uint16_t method, std::uint64_t size_bytes) {
  Stream coded = std::move(data.bytes);
  switch (method) {
    case zip_stored:
      return coded;
    case zip_deflate:
      return decoded(std::move(coded), deflate_compression());
    case zip_deflate64:
      return deflate64_decoded(std::move(coded));
    case zip_bzip2:
      return decoded(std::move(coded), bzip2_compression());
    case zip_lzma:
      return zip_lzma_decoded(std::move(coded), size_bytes);
    case zip_early_zstd:
    case zip_zstd:
      return decoded(std::move(coded), zstd_compression());
    case zip_xz:
      return decoded(std::move(coded), xz_compression());
    case zip_ppmd:
      return zip_ppmd_decoded(*coded, data.size, size_bytes);
    default:
      throw missing_zip_method(method);
  }
}

Stream zip_aes_content(Stream stored, const ZipMember& member, const std::string& passphrase) {
  Fields field{zip_extra_field(member.extra, 0x9901).value_or("")};
  const bool has_crc = field.u16() == 1;
  field.take(2);
  const unsigned strength = field.u8();

  ZipPlainData coded = zip_aes_decrypted(std::move(stored), member.coded_bytes, passphrase, strength);
  return checked_stream(zip_decoded(std::move(coded), field.u16(), member.size), member.size,
                        has_crc ? std::optional{member.crc} : std::nullopt);
}

Stream zip_crypto_content(Stream stored, const ZipMember& member, ForeignPassphrase& passphrase) {
  // A streamed member's CRC was not known in time.
  const auto check_byte =
      static_cast<std::uint8_t>(member.has_flag(ZipMember::streamed_flag) ? member.dos_time >> 8 : member.crc >> 24);
  ZipPlainData coded = zip_crypto_decrypted(std::move(stored), member.coded_bytes, passphrase.text(), check_byte);
  return passphrase.tested_by(
      checked_stream(zip_decoded(std::move(coded), member.method, member.size), member.size, member.crc));
}

}  // namespace

Stream zip_content(Stream stored, const ZipMember& member, ForeignPassphrase& passphrase) {
  if (member.has_flag(ZipMember::patch_flag)) {
    throw missing_feature("it is a patch to another file");
  }

  if (!member.has_flag(ZipMember::encrypted_flag)) {
    // Some programs name a method for an empty file, and store nothing.
    const std::uint16_t method = member.coded_bytes == 0 ? std::uint16_t{zip_stored} : member.method;
    return checked_stream(zip_decoded({std::move(stored), member.coded_bytes}, method, member.size), member.size,
                          member.crc);
  }

  if (member.has_flag(ZipMember::strong_encryption_flag)) {
    throw missing_feature("it has PKWARE's Strong Encryption");
  }
  return member.method == zip_aes ? zip_aes_content(std::move(stored), member, passphrase.text())
                                  : zip_crypto_content(std::move(stored), member, passphrase);
}

}  // namespace coffret::cli

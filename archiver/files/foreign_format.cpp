#include "files/foreign_format.hpp"

#include <algorithm>
#include <array>
#include <charconv>

namespace coffret::cli {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::size_t offset;
  std::string_view bytes;
  DetectedFormat detected;
};

constexpr std::string_view coffret_magic = "\211CFT\r\n\x1A\n";
constexpr DetectedFormat tar_format{InputFormat::tar, "a tar archive"};
constexpr DetectedFormat zip_format{InputFormat::zip, "a zip archive"};
constexpr DetectedFormat cpio_format{InputFormat::cpio, "a cpio archive"};
constexpr DetectedFormat lha_format{InputFormat::lha, "an lha archive"};
constexpr DetectedFormat zstd_format{InputFormat::zstd, "zstd data, perhaps a tar archive"};
constexpr DetectedFormat uuencode_format{InputFormat::uuencode, "uuencoded data, perhaps an archive"};

// Those at the very start come first, since any later byte may belong to a member.
constexpr std::array signatures{
    Signature{0, coffret_magic, {InputFormat::coffret, "a Coffret archive"}},
    Signature{0, "PK\3\4", zip_format},
    Signature{0, "PK\5\6", zip_format},
    Signature{0, "PK\6\6", zip_format},
    Signature{0, "PK\7\10", zip_format},
    Signature{0, "PK00PK", zip_format},
    Signature{0, "7z\xBC\xAF\x27\x1C", {InputFormat::seven_zip, "a 7z archive"}},
    Signature{0, "Rar!\x1A\x07", {InputFormat::rar, "a RAR archive"}},
    Signature{0, "07070", cpio_format},
    Signature{0, "070727", cpio_format},
    Signature{0, "\xC7\x71", cpio_format},
    Signature{0, "\x71\xC7", cpio_format},
    Signature{0, "!<arch>\n", {InputFormat::ar, "an ar archive"}},
    Signature{0, "MSCF\0\0\0\0"sv, {InputFormat::cab, "a Microsoft cabinet"}},
    Signature{0, "xar!", {InputFormat::xar, "a xar archive"}},
    Signature{0, "WARC/", {InputFormat::warc, "a WARC archive"}},
    Signature{0, "\xED\xAB\xEE\xDB", {InputFormat::rpm, "an RPM package"}},
    Signature{0, "\x1F\x8B\x08", {InputFormat::gzip, "gzip data, perhaps a tar archive"}},
    Signature{0, "BZh", {InputFormat::bzip2, "bzip2 data, perhaps a tar archive"}},
    Signature{0, "\xFD\x37zXZ\0"sv, {InputFormat::xz, "xz data, perhaps a tar archive"}},
    Signature{0, "LZIP", {InputFormat::lzip, "lzip data, perhaps a tar archive"}},
    Signature{0, "\x28\xB5\x2F\xFD", zstd_format},
    Signature{0, "\x04\x22\x4D\x18", {InputFormat::lz4, "lz4 data, perhaps a tar archive"}},
    Signature{0, "\x02\x21\x4C\x18", {InputFormat::legacy_lz4, "lz4 data, perhaps a tar archive"}},
    Signature{0, "\x1F\x9D", {InputFormat::compress, "data from compress, perhaps a tar archive"}},
    Signature{0, "\x89LZO\0"sv, {InputFormat::lzop, "lzop data, perhaps a tar archive"}},
    Signature{0, "LRZI", {InputFormat::lrzip, "lrzip data, perhaps a tar archive"}},
    Signature{0, "GRZipII", {InputFormat::grzip, "GRZip data, perhaps a tar archive"}},
    Signature{0, "begin ", uuencode_format},
    Signature{0, "begin-base64 ", uuencode_format},
    Signature{0, "!<thin>\n", {InputFormat::unreadable, "a thin ar archive"}},
    Signature{0, "RE~^", {InputFormat::unreadable, "an archive of RAR 1.4"}},
    Signature{0, "hsqs", {InputFormat::unreadable, "a SquashFS image"}},
    Signature{0, "MSWIM\0"sv, {InputFormat::unreadable, "a WIM image"}},
    Signature{0, "\x60\xEA", {InputFormat::unreadable, "an ARJ archive"}},
    Signature{1, "\x2A\x4D\x18", zstd_format},  // a skippable frame, with which pzstd starts
    Signature{2, "-lh", lha_format},
    Signature{2, "-lz", lha_format},
    Signature{257, "ustar", tar_format},  // with a damaged header
    Signature{32769, "CD001", {InputFormat::iso9660, "an ISO 9660 image"}},
    Signature{32769, "BEA01", {InputFormat::unreadable, "a UDF image"}},
};

/// The old format of LZMA has no magic number, but its 13-byte header allows few values, and a zero follows.
bool is_lzma_file(ByteView start) {
  if (start.size() < 14 || start[0] >= 9 * 5 * 5 || start[13] != 0) {
    return false;
  }

  const unsigned dictionary_bytes = start[1] | start[2] << 8 | start[3] << 16 | unsigned{start[4]} << 24;
  const std::string_view size_top = view_as_text(start).substr(10, 3);
  return dictionary_bytes >= 4096 && dictionary_bytes % 2048 == 0 &&
         (size_top == "\0\0\0"sv || size_top == "\xFF\xFF\xFF");
}

}  // namespace

DetectedFormat detect_format(ByteView start) {
  // A tar starts with a file's name, which may look like any signature.
  if (is_tar_header(start)) {
    return tar_format;
  }

  const std::string_view text = view_as_text(start);
  for (const auto& [offset, bytes, detected] : signatures) {
    if (offset <= text.size() && text.substr(offset).starts_with(bytes)) {
      return detected;
    }
  }
  return is_lzma_file(start) ? DetectedFormat{InputFormat::lzma, "lzma data, perhaps a tar archive"} : DetectedFormat{};
}

bool is_tar_header(ByteView bytes) {
  constexpr std::size_t checksum_offset = 148;
  constexpr std::size_t checksum_bytes = 8;
  if (bytes.size() < tar_block_bytes) {
    return false;
  }

  std::string_view digits = view_as_text(bytes).substr(checksum_offset, checksum_bytes);
  digits.remove_prefix(std::min(digits.find_first_not_of(' '), digits.size()));
  int stated = 0;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), stated, 8).ec != std::errc{}) {
    return false;
  }

  // Some old programs summed the bytes as signed numbers.
  int sum = 0;
  int signed_sum = 0;
  for (std::size_t at = 0; at < tar_block_bytes; ++at) {
    const int byte = at >= checksum_offset && at < checksum_offset + checksum_bytes ? ' ' : bytes[at];
    sum += byte;
    signed_sum += byte < 128 ? byte : byte - 256;
  }
  return stated == sum || stated == signed_sum;
}

std::string_view foreign_format(Lookahead& input) {
  DetectedFormat detected = detect_format(input.start(tar_block_bytes));
  if (detected.format == InputFormat::unknown) {
    detected = detect_format(input.start(disc_signature_bytes));
  }
  return detected.format == InputFormat::coffret || detected.format == InputFormat::unreadable ? "" : detected.name;
}

bool is_coffret(Lookahead& input) {
  return view_as_text(input.start(coffret_magic.size())).starts_with(coffret_magic);
}

}  // namespace coffret::cli

#include "files/foreign_format.hpp"

#include <array>

namespace coffret::cli {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::size_t offset;
  std::string_view bytes;
  std::string_view format;
};

constexpr Signature ustar_signature{257, "ustar", "a tar archive"};
constexpr Signature zip_signature{0, "PK\3\4", "a zip archive"};
constexpr Signature empty_zip_signature{0, "PK\5\6", "a zip archive"};
constexpr Signature seven_zip_signature{0, "7z\xBC\xAF\x27\x1C", "a 7z archive"};
constexpr Signature gzip_signature{0, "\x1F\x8B\x08", "gzip data, perhaps a tar archive"};

// A tar starts with a file's name, which may look like any of the others, so it is tried first.
constexpr std::array signatures{
    ustar_signature,
    zip_signature,
    empty_zip_signature,
    seven_zip_signature,
    gzip_signature,
    Signature{0, "Rar!\x1A\x07", "a RAR archive"},
    Signature{0, "07070", "a cpio archive"},
    Signature{0, "\xC7\x71", "a cpio archive"},
    Signature{0, "!<arch>\n", "an ar archive"},
    Signature{0, "MSCF\0\0\0\0"sv, "a Microsoft cabinet"},
    Signature{0, "xar!", "a xar archive"},
    Signature{0, "\xED\xAB\xEE\xDB", "an RPM package"},
    Signature{0, "BZh", "bzip2 data, perhaps a tar archive"},
    Signature{0, "\xFD\x37zXZ\0"sv, "xz data, perhaps a tar archive"},
    Signature{0, "\x28\xB5\x2F\xFD", "zstd data, perhaps a tar archive"},
    Signature{0, "\x04\x22\x4D\x18", "lz4 data, perhaps a tar archive"},
    Signature{0, "LZIP", "lzip data, perhaps a tar archive"},
    Signature{0, "\x1F\x9D", "data from compress, perhaps a tar archive"},
    Signature{32769, "CD001", "an ISO 9660 image"},
};

bool bears(Lookahead& input, const Signature& signature) {
  return input.has_at(signature.offset, signature.bytes);
}

}  // namespace

std::string_view foreign_format(Lookahead& input) {
  for (const Signature& signature : signatures) {
    if (bears(input, signature)) {
      return signature.format;
    }
  }
  return {};
}

bool is_coffret(Lookahead& input) {
  return input.has_at(0, "\211CFT\r\n\x1A\n");
}

bool is_gzip(Lookahead& input) {
  return bears(input, gzip_signature);
}

bool is_zip(Lookahead& input) {
  return (bears(input, zip_signature) || is_empty_zip(input)) && !is_ustar(input);
}

bool is_empty_zip(Lookahead& input) {
  return bears(input, empty_zip_signature);
}

bool is_7z(Lookahead& input) {
  return bears(input, seven_zip_signature);
}

bool is_ustar(Lookahead& input) {
  return bears(input, ustar_signature);
}

}  // namespace coffret::cli

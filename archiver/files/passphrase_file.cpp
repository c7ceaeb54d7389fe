#include "files/passphrase_file.hpp"

#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include "console/quantities.hpp"
#include "files/saved_text.hpp"

#include <algorithm>
#include <cctype>

namespace coffret::cli {
namespace {

constexpr std::uint64_t max_passphrase_bytes = std::uint64_t{1} << 20;

/// It is read into one place, where a buffer that grows would leave copies.
SelfWiping<std::string> read_secret(InputFile& file) {
  SelfWiping<std::string> content;
  content.resize(max_passphrase_bytes + 1);
  const ByteSpan room{reinterpret_cast<std::uint8_t*>(content.data()), content.size()};

  std::size_t size = 0;
  while (const std::size_t count = file.read(room.subspan(size))) {
    size += count;
    if (size > max_passphrase_bytes) {
      throw Error{ErrorCode::limit_exceeded, file.name() + ": it is larger than " + format_size(max_passphrase_bytes)};
    }
  }
  content.resize(size);
  return content;
}

SelfWiping<std::string> decoded_if_possible(const std::string& saved) {
  try {
    return decode_saved_text(view_as_bytes(saved));
  } catch (const Error&) {
    return saved;
  }
}

}  // namespace

SelfWiping<std::string> read_passphrase(InputFile& file) {
  SelfWiping<std::string> text = decoded_if_possible(read_secret(file));
  text.resize(text.size() - (text.ends_with("\r\n") ? 2 : text.ends_with('\n') ? 1 : 0));
  return text;
}

std::string_view hidden_difference_in(std::string_view passphrase) {
  const auto is_control = [](unsigned char byte) { return byte > 0 && byte < ' ' && std::isspace(byte) == 0; };
  if (std::ranges::any_of(passphrase, is_control)) {
    return "";
  }

  if (const std::size_t zeros = std::ranges::count(passphrase, '\0'); zeros > 0) {
    return zeros < passphrase.size() / 3 ? ""
                                         : "seems to be UTF-16 without a byte-order mark, and is taken byte for byte, "
                                           "so the same text will not match when it is typed";
  }
  if (!is_valid_utf8(passphrase)) {
    return "is not UTF-8 but perhaps in an old code page, and is taken byte for byte, so the same text in UTF-8 will "
           "not match";
  }
  if (passphrase.find_last_not_of(" \t\r\n") != passphrase.size() - 1) {
    return "ends with white space or a blank line, which counts as part of it";
  }
  if (passphrase.find_first_not_of(" \t\r\n") != 0) {
    return "starts with white space or a blank line, which counts as part of it";
  }
  return "";
}

}  // namespace coffret::cli

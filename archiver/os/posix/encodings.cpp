#include "os/encodings.hpp"

#include <coffret/error.hpp>

#include <iconv.h>

#include <clocale>
#include <cstdint>

namespace coffret::cli::os {
namespace {

locale_t locale_for(NameLocale::Encoding encoding) {
  static const locale_t plain = newlocale(LC_CTYPE_MASK, "C", nullptr);
  static const locale_t unicode = [] {
    const locale_t neutral = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return neutral != nullptr ? neutral : newlocale(LC_CTYPE_MASK, "en_US.UTF-8", nullptr);
  }();

  if (encoding == NameLocale::utf8 && unicode == nullptr) {
    throw Error{ErrorCode::unsupported, "converting names takes the locale C.UTF-8, which is not installed"};
  }
  return encoding == NameLocale::utf8 ? unicode : plain;
}

}  // namespace

EncodingConverter::EncodingConverter(const char* from, const char* to) : handle_{nullptr, iconv_close} {
  if (iconv_t handle = iconv_open(to, from); reinterpret_cast<std::intptr_t>(handle) != -1) {
    handle_.reset(handle);
  }
}

std::size_t EncodingConverter::convert(std::string_view& text, std::span<char> room) const {
  char* from = const_cast<char*>(text.data());
  std::size_t from_bytes = text.size();
  char* to = room.data();
  std::size_t room_bytes = room.size();

  iconv(handle_.get(), &from, &from_bytes, &to, &room_bytes);

  // Some encodings hold a letter back to see whether an accent follows.
  iconv(handle_.get(), nullptr, nullptr, &to, &room_bytes);

  text.remove_prefix(text.size() - from_bytes);
  return room.size() - room_bytes;
}

NameLocale::NameLocale(Encoding encoding) : before_{uselocale(locale_for(encoding))} {}

NameLocale::~NameLocale() {
  uselocale(static_cast<locale_t>(before_));
}

}  // namespace coffret::cli::os

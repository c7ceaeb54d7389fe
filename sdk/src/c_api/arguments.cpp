#include "c_api/arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

namespace coffret::c_api {

void refuse_null(const char* name) {
  throw Error{ErrorCode::invalid_argument, fmt::format("{} is null", name)};
}

ByteView bytes_at(const void* data, std::size_t size, const char* name) {
  return size == 0 ? ByteView{} : ByteView{static_cast<const std::uint8_t*>(required(data, name)), size};
}

std::string text_or_empty(const char* text) {
  return text == nullptr ? "" : text;
}

std::optional<std::string> optional_text(const char* text) {
  return text == nullptr ? std::nullopt : std::optional<std::string>{text};
}

void check_flags(std::uint32_t flags, std::uint32_t known) {
  if ((flags & ~known) != 0) {
    throw Error{ErrorCode::unsupported,
                fmt::format("Coffret " COFFRET_VERSION " does not know the flags {:#x}", flags & ~known)};
  }
}

std::size_t stated_size(const void* given, const char* name) {
  // No struct is near either bound, so a size outside them was never set.
  constexpr std::uint32_t min_bytes = 8;
  constexpr std::uint32_t max_bytes = 4096;

  const std::uint32_t size = *static_cast<const std::uint32_t*>(given);
  if (size < min_bytes || size > max_bytes || size % sizeof size != 0) {
    throw Error{ErrorCode::invalid_argument,
                fmt::format("the struct_size of a {} is {}\n  set it to the struct's sizeof", name, size)};
  }
  return size;
}

void copy_sized(const void* given, void* copy, std::size_t copy_bytes, const char* name) {
  const ByteView bytes = bytes_at(given, stated_size(given, name), name);
  const std::size_t known_bytes = std::min(bytes.size(), copy_bytes);

  if (std::any_of(bytes.begin() + known_bytes, bytes.end(), [](std::uint8_t byte) { return byte != 0; })) {
    throw Error{ErrorCode::unsupported,
                fmt::format("a {} sets a field that Coffret " COFFRET_VERSION " does not know", name)};
  }
  std::memcpy(copy, given, known_bytes);
}

}  // namespace coffret::c_api

#include "formats/tar_header.hpp"

#include "streams/fields.hpp"

#include <algorithm>
#include <charconv>

namespace coffret::cli {

TarHeader TarHeader::read(std::string_view block) {
  Fields fields{block};
  TarHeader header;
  header.path = up_to_nul(fields.take(100));
  header.mode = tar_number(fields.take(8));
  header.user_id = tar_number(fields.take(8));
  header.group_id = tar_number(fields.take(8));
  header.size = tar_number(fields.take(12));
  header.modified_seconds = tar_number(fields.take(12));
  fields.take(8);  // the checksum
  header.type = fields.take(1).front();
  header.link_target = up_to_nul(fields.take(100));

  const std::string_view magic = fields.take(8);
  if (!magic.starts_with("ustar")) {
    return header;
  }

  header.is_gnu = magic.starts_with("ustar  ");
  header.user_name = up_to_nul(fields.take(32));
  header.group_name = up_to_nul(fields.take(32));

  // Other types may have anything in these fields.
  const std::string_view device = fields.take(16);
  if (header.type == '3' || header.type == '4') {
    header.device_major = tar_number(device.substr(0, 8));
    header.device_minor = tar_number(device.substr(8));
  }

  // GNU keeps times and a sparse map here.
  if (const std::string prefix = up_to_nul(fields.take(155)); !header.is_gnu && !prefix.empty()) {
    header.path = prefix + '/' + header.path;
  }
  return header;
}

std::int64_t tar_number(std::string_view field) {
  std::int64_t value = 0;
  const auto first = static_cast<std::uint8_t>(field.front());

  if (first < 0x80) {
    field.remove_prefix(std::min(field.find_first_not_of(std::string_view{" \0", 2}), field.size()));
    std::from_chars(field.data(), field.data() + field.size(), value, 8);
    return value;
  }

  value = (first & 0x3F) - (first & 0x40);
  for (const char byte : field.substr(1)) {
    if (__builtin_mul_overflow(value, 256, &value)) {
      throw damage("a header has a number that is too large");
    }
    value += static_cast<std::uint8_t>(byte);
  }
  return value;
}

}  // namespace coffret::cli

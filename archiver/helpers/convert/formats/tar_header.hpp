// One header block of a tar archive, in any dialect: V7, ustar, GNU or star.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace coffret::cli {

struct TarHeader {
  /// `block` has 512 bytes, and the right checksum.
  static TarHeader read(std::string_view block);

  std::string path;
  std::string link_target;
  char type = '0';
  std::int64_t mode = 0;
  std::int64_t user_id = 0;
  std::int64_t group_id = 0;
  std::int64_t size = 0;
  std::int64_t modified_seconds = 0;
  std::string user_name;
  std::string group_name;
  std::int64_t device_major = 0;
  std::int64_t device_minor = 0;
  bool is_gnu = false;
};

/// Octal digits or, if the first bit is set, a big-endian number in two's complement.
std::int64_t tar_number(std::string_view field);

}  // namespace coffret::cli

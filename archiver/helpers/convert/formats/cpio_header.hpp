// The header of a cpio member, in any of its forms: binary, odc, afio's for large files, newc, and newc with checksums.
#pragma once

#include <coffret/entry.hpp>

#include "streams/input_buffer.hpp"

#include <optional>
#include <string>

namespace coffret::cli {

struct CpioHeader {
  /// Whether `start` has the magic number of one. The binary form's is too short to be searched for in damage.
  static bool is_at(ByteView start, bool allows_binary);

  /// Takes the header and the name, with their padding. `is_at` holds for the input.
  static CpioHeader read(InputBuffer& input);

  std::string path;
  std::uint64_t file_system = 0;
  std::uint64_t inode = 0;
  std::uint64_t mode = 0;
  std::uint64_t user_id = 0;
  std::uint64_t group_id = 0;
  std::uint64_t link_count = 0;
  std::uint64_t modified_seconds = 0;
  std::uint64_t size = 0;
  DeviceNumber device;
  std::optional<std::uint32_t> byte_sum;

  std::uint64_t alignment_bytes = 1;  ///< to which the name and the data are padded
  bool is_newc = false;               ///< in which only one name of a file has its content
};

}  // namespace coffret::cli

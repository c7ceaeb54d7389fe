#include "options/memory.hpp"

namespace coffret::cli {

std::uint64_t memory_bytes(const Arguments& arguments) {
  const std::optional<std::uint64_t> bytes = arguments.size_bytes(memory_option.name);
  if (bytes == 0) {
    throw UsageError{"--memory takes a size above 0, such as 512M"};
  }
  return bytes.value_or(0);
}

}  // namespace coffret::cli

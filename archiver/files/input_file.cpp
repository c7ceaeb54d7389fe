#include "files/input_file.hpp"

#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include "console/quantities.hpp"
#include "os/files.hpp"

#include <fmt/core.h>

namespace coffret::cli {

InputFile::InputFile(const std::string& path)
    : name_{path == "-" ? "standard input" : printable(path)},
      file_{path == "-" ? std::nullopt : std::optional{os::File::open_for_reading(path)}},
      source_{descriptor()} {}

std::size_t InputFile::read(ByteSpan buffer) {
  try {
    return source_.read(buffer);
  } catch (const Error& error) {
    throw error.within(name_);
  }
}

Bytes InputFile::read_all(std::uint64_t max_bytes) {
  Bytes content;
  Bytes buffer(std::size_t{64} * 1024);

  while (const std::size_t count = read(buffer)) {
    if (content.size() + count > max_bytes) {
      throw Error{ErrorCode::limit_exceeded, fmt::format("{}: it is larger than {}", name_, format_size(max_bytes))};
    }
    content.insert(content.end(), buffer.data(), buffer.data() + count);
  }
  return content;
}

}  // namespace coffret::cli

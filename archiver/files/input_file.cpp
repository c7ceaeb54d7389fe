#include "files/input_file.hpp"

#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include "console/quantities.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cstring>

namespace coffret::cli {
namespace {

int open_input(const std::string& path) {
  const int descriptor = path == "-" ? STDIN_FILENO : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY);
  if (const int number = errno; descriptor < 0) {
    throw Error{ErrorCode::system, fmt::format("{}: cannot open: {}", printable(path), std::strerror(number))};
  }
  return descriptor;
}

}  // namespace

InputFile::InputFile(const std::string& path)
    : name_{path == "-" ? "standard input" : printable(path)}, descriptor_{open_input(path)}, source_{descriptor_} {}

InputFile::~InputFile() {
  if (descriptor_ != STDIN_FILENO) {
    close(descriptor_);
  }
}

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

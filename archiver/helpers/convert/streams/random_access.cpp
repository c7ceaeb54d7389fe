#include "streams/random_access.hpp"

#include "os/files.hpp"
#include "streams/input_buffer.hpp"

#include <algorithm>

namespace coffret::cli {
namespace {

class RangeStream final : public Source {
 public:
  RangeStream(const RandomAccessSource& file, std::uint64_t start, std::uint64_t end)
      : file_{file}, position_{start}, end_{end} {}

  std::size_t read(ByteSpan buffer) override {
    const std::size_t count = std::min<std::uint64_t>(buffer.size(), end_ - position_);
    file_.read_at(position_, buffer.first(count));
    position_ += count;
    return count;
  }

 private:
  const RandomAccessSource& file_;
  std::uint64_t position_;
  std::uint64_t end_;
};

}  // namespace

DescriptorBytes::DescriptorBytes(int descriptor) : descriptor_{descriptor}, size_{os::size_of(descriptor)} {}

void DescriptorBytes::read_at(std::uint64_t offset, ByteSpan buffer) const {
  while (!buffer.empty()) {
    const std::size_t count = os::read_at(descriptor_, offset, buffer);
    if (count == 0) {
      throw truncation();
    }
    buffer = buffer.subspan(count);
    offset += count;
  }
}

Stream stream_at(const RandomAccessSource& file, std::uint64_t offset, std::uint64_t size_bytes) {
  if (offset > file.size() || size_bytes > file.size() - offset) {
    throw truncation();
  }
  return std::make_unique<RangeStream>(file, offset, offset + size_bytes);
}

std::string bytes_at(const RandomAccessSource& file, std::uint64_t offset, std::size_t max_bytes) {
  if (offset >= file.size()) {
    return {};
  }

  std::string bytes(std::min<std::uint64_t>(max_bytes, file.size() - offset), '\0');
  file.read_at(offset, {reinterpret_cast<std::uint8_t*>(bytes.data()), bytes.size()});
  return bytes;
}

bool has_data_from(const RandomAccessSource& file, std::uint64_t offset) {
  return offset < file.size() && InputBuffer{stream_at(file, offset, file.size() - offset)}.skip_zeros();
}

}  // namespace coffret::cli

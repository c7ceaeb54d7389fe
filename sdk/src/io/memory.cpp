#include <coffret/io.hpp>

#include <coffret/error.hpp>

#include <algorithm>

namespace coffret {

std::size_t MemorySource::read(ByteSpan buffer) {
  const std::size_t count = std::min(buffer.size(), bytes_.size() - position_);
  read_at(position_, buffer.first(count));
  position_ += count;
  return count;
}

void MemorySource::read_at(std::uint64_t offset, ByteSpan buffer) const {
  if (offset > bytes_.size() || buffer.size() > bytes_.size() - offset) {
    throw Error{ErrorCode::invalid_argument, "a read goes past the end of the memory"};
  }
  std::copy_n(bytes_.data() + offset, buffer.size(), buffer.data());
}

void Sink::read_back(std::uint64_t /*offset*/, ByteSpan /*buffer*/) const {
  throw Error{ErrorCode::unsupported, "the output cannot be read back"};
}

void MemorySink::read_back(std::uint64_t offset, ByteSpan buffer) const {
  MemorySource{bytes_}.read_at(offset, buffer);
}

void MemorySink::write(ByteView bytes) {
  bytes_.insert(bytes_.end(), bytes.begin(), bytes.end());
}

}  // namespace coffret

#include "streams/stream.hpp"

#include "console/quantities.hpp"
#include "os/signals.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <array>

namespace coffret::cli {
namespace {

class BorrowedStream final : public Source {
 public:
  explicit BorrowedStream(Source& source) : source_{source} {}

  std::size_t read(ByteSpan buffer) override { return source_.read(buffer); }
  std::uint64_t skip_hole() override { return source_.skip_hole(); }

 private:
  Source& source_;
};

class StringStream final : public Source {
 public:
  explicit StringStream(std::string bytes) : bytes_{std::move(bytes)} {}

  std::size_t read(ByteSpan buffer) override { return source_.read(buffer); }

 private:
  std::string bytes_;
  MemorySource source_{view_as_bytes(bytes_)};
};

class FirstBytes final : public Source {
 public:
  FirstBytes(Stream input, std::uint64_t size_bytes) : input_{std::move(input)}, left_bytes_{size_bytes} {}

  std::size_t read(ByteSpan buffer) override {
    if (left_bytes_ == 0) {
      return 0;
    }

    const std::size_t count = input_->read(buffer.first(std::min<std::uint64_t>(buffer.size(), left_bytes_)));
    if (count == 0) {
      throw truncation();
    }
    left_bytes_ -= count;
    return count;
  }

 private:
  Stream input_;
  std::uint64_t left_bytes_;
};

class CheckedStream final : public Source {
 public:
  CheckedStream(Stream input, std::uint64_t size_bytes, std::optional<std::uint32_t> crc)
      : input_{std::move(input)}, stated_bytes_{size_bytes}, stated_crc_{crc} {}

  std::size_t read(ByteSpan buffer) override {
    const std::size_t count = input_->read(buffer);
    crc_ = crc32_of(buffer.first(count), crc_);
    read_bytes_ += count;

    if (read_bytes_ > stated_bytes_ || (count == 0 && read_bytes_ < stated_bytes_)) {
      throw damage(fmt::format("it does not have the {} bytes that its header states", stated_bytes_));
    }
    if (count == 0 && stated_crc_.value_or(crc_) != crc_) {
      throw damage("its CRC is wrong");
    }
    return count;
  }

 private:
  Stream input_;
  std::uint64_t stated_bytes_;
  std::optional<std::uint32_t> stated_crc_;
  std::uint64_t read_bytes_ = 0;
  std::uint32_t crc_ = 0;
};

}  // namespace

void check_interrupt() {
  if (os::interrupt_flag()) {
    throw Error{ErrorCode::cancelled, "interrupted"};
  }
}

Stream borrowed(Source& source) {
  return std::make_unique<BorrowedStream>(source);
}

Stream stream_of(std::string bytes) {
  return std::make_unique<StringStream>(std::move(bytes));
}

Stream first_bytes(Stream input, std::uint64_t size_bytes) {
  return std::make_unique<FirstBytes>(std::move(input), size_bytes);
}

Stream checked_stream(Stream input, std::uint64_t size_bytes, std::optional<std::uint32_t> crc) {
  return std::make_unique<CheckedStream>(std::move(input), size_bytes, crc);
}

std::uint32_t crc32_of(ByteView bytes, std::uint32_t crc_so_far) {
  // zlib takes a null pointer as a request for the first value.
  return bytes.empty() ? crc_so_far : static_cast<std::uint32_t>(crc32_z(crc_so_far, bytes.data(), bytes.size()));
}

std::size_t read_fully(Source& input, ByteSpan buffer) {
  std::size_t filled = 0;
  while (filled < buffer.size()) {
    const std::size_t count = input.read(buffer.subspan(filled));
    if (count == 0) {
      break;
    }
    filled += count;
  }
  return filled;
}

std::string read_to_end(Source& input, std::uint64_t max_bytes) {
  std::string text;
  std::array<std::uint8_t, 4096> buffer;
  while (const std::size_t count = input.read(buffer)) {
    if (text.size() + count > max_bytes) {
      throw Error{ErrorCode::limit_exceeded, "a header or a link is larger than " + format_size(max_bytes)};
    }
    text += view_as_text(ByteView{buffer}.first(count));
  }
  return text;
}

void drain(Source& input) {
  std::array<std::uint8_t, std::size_t{16} * 1024> buffer;
  while (input.read(buffer) > 0) {
    check_interrupt();
  }
}

}  // namespace coffret::cli

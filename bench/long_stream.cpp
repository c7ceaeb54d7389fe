// long_stream FILE BYTES writes to standard output an archive of one stream of that length, made from FILE.
#include <coffret/writer.hpp>

#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <iostream>
#include <iterator>
#include <string>

namespace {

/// Gives a text over and over, under another mask each time, so that no part of the stream recurs for 256 rounds.
class MaskedRepeats final : public coffret::Source {
 public:
  MaskedRepeats(coffret::Bytes text, std::uint64_t size_bytes) : text_{std::move(text)}, size_bytes_{size_bytes} {}

  std::size_t read(coffret::ByteSpan buffer) override {
    const std::size_t start = position_ % text_.size();
    const auto mask = static_cast<std::uint8_t>(position_ / text_.size());
    const std::size_t count = std::min<std::uint64_t>({buffer.size(), text_.size() - start, size_bytes_ - position_});

    const coffret::ByteView part = coffret::ByteView{text_}.subspan(start, count);
    std::transform(part.begin(), part.end(), buffer.begin(), [mask](std::uint8_t byte) { return byte ^ mask; });
    position_ += count;
    return count;
  }

 private:
  coffret::Bytes text_;
  std::uint64_t size_bytes_;
  std::uint64_t position_ = 0;
};

coffret::Bytes start_of_file(const char* path) {
  coffret::Bytes text(std::size_t{8} << 20);
  std::ifstream file{path, std::ios::binary};
  text.resize(file.read(reinterpret_cast<char*>(text.data()), std::ssize(text)).gcount());
  if (text.empty()) {
    throw std::runtime_error{std::string{"cannot read "} + path};
  }
  return text;
}

}  // namespace

int main(int argument_count, char** arguments) try {
  if (argument_count != 3) {
    throw std::runtime_error{"usage: long_stream FILE BYTES"};
  }

  MaskedRepeats stream{start_of_file(arguments[1]), std::stoull(arguments[2])};
  coffret::DescriptorSink output{STDOUT_FILENO};
  coffret::Writer writer{output, {.level = 1, .threads = 2}};
  writer.add_stream("stream", stream);
  writer.close();
} catch (const std::exception& error) {
  std::cerr << "long_stream: " << error.what() << '\n';
  return 1;
}

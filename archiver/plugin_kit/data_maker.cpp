#include "plugin_kit/data_maker.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace coffret::cli {

std::size_t DataMaker::any_size(unsigned bits) {
  return below(std::size_t{2} << below(bits));
}

Bytes DataMaker::block(Texture texture, std::size_t size_bytes) {
  Bytes bytes;
  append_stretch(texture, size_bytes, bytes);
  return bytes;
}

Bytes DataMaker::any_block(std::size_t size_bytes) {
  return block(static_cast<Texture>(below(texture_count)), size_bytes);
}

Bytes DataMaker::record() {
  Bytes bytes = block(Texture::words, 200);
  bytes.insert(bytes.begin() + 100, 5 + below(20), ' ');
  return bytes;
}

Bytes DataMaker::damage(Bytes bytes) {
  for (std::size_t count = 1 + below(3); count > 0 && !bytes.empty(); --count) {
    const std::size_t reach = below(2) == 0 ? bytes.size() : std::min<std::size_t>(bytes.size(), 48);
    const auto change = static_cast<std::uint8_t>(1 + below(255));
    bytes[below(reach)] ^= change;
  }
  return bytes;
}

void DataMaker::append_stretch(Texture texture, std::size_t size_bytes, Bytes& bytes) {
  static constexpr std::array<std::string_view, 12> words{"the ",  "archive ", "of ",     "blocks, ", "and ", "a ",
                                                          "codec", "s ",       "frame\n", "index: ",  "1024", "is "};
  const std::size_t end = bytes.size() + size_bytes;

  while (bytes.size() < end) {
    switch (texture) {
      case Texture::one_value:
        bytes.resize(end, static_cast<std::uint8_t>(below(2) == 0 ? 0 : random_()));
        break;
      case Texture::counting:
        bytes.push_back(static_cast<std::uint8_t>(bytes.size()));
        break;
      case Texture::noise:
        bytes.push_back(static_cast<std::uint8_t>(random_()));
        break;
      case Texture::words: {
        const std::string_view word = words.at(below(words.size()));
        bytes.insert(bytes.end(), word.begin(), word.end());
        break;
      }
      case Texture::skewed:
        // Each value is half as likely as the one before, which makes the longest prefix codes.
        bytes.push_back(static_cast<std::uint8_t>(std::countr_zero(random_())));
        break;
      case Texture::runs:
        append_runs(end, bytes);
        break;
      case Texture::mixed: {
        const std::size_t stretch_bytes = 1 + below(std::min<std::size_t>(size_bytes / 2 + 1, 20'000));
        append_stretch(static_cast<Texture>(below(texture_count - 1)), stretch_bytes, bytes);
        break;
      }
    }
  }
  bytes.resize(end);
}

void DataMaker::append_runs(std::size_t end, Bytes& bytes) {
  const std::size_t element_bytes = std::size_t{1} << below(4);

  while (bytes.size() < end) {
    const std::uint64_t element = random_();
    const std::size_t run_bytes = element_bytes * (1 + any_size(8));
    for (std::size_t at = 0; at < run_bytes; ++at) {
      bytes.push_back(static_cast<std::uint8_t>(element >> (at % element_bytes * 8)));
    }
  }
}

}  // namespace coffret::cli

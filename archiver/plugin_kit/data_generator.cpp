#include "plugin_kit/data_generator.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace coffret::cli {

std::size_t DataGenerator::any_size(unsigned bits) {
  return below(std::size_t{2} << below(bits));
}

Bytes DataGenerator::block(Pattern pattern, std::size_t size_bytes) {
  Bytes bytes;
  append_part(pattern, size_bytes, bytes);
  return bytes;
}

Bytes DataGenerator::any_block(std::size_t size_bytes) {
  return block(static_cast<Pattern>(below(pattern_count)), size_bytes);
}

Bytes DataGenerator::record() {
  Bytes bytes = block(Pattern::words, 200);
  bytes.insert(bytes.begin() + 100, 5 + below(20), ' ');
  return bytes;
}

Bytes DataGenerator::damage(Bytes bytes) {
  for (std::size_t count = 1 + below(3); count > 0 && !bytes.empty(); --count) {
    const std::size_t reach = below(2) == 0 ? bytes.size() : std::min<std::size_t>(bytes.size(), 48);
    const auto change = static_cast<std::uint8_t>(1 + below(255));
    bytes[below(reach)] ^= change;
  }
  return bytes;
}

void DataGenerator::append_part(Pattern pattern, std::size_t size_bytes, Bytes& bytes) {
  static constexpr std::array<std::string_view, 12> words{"the ",  "archive ", "of ",     "blocks, ", "and ", "a ",
                                                          "codec", "s ",       "frame\n", "index: ",  "1024", "is "};
  const std::size_t end = bytes.size() + size_bytes;

  while (bytes.size() < end) {
    switch (pattern) {
      case Pattern::one_value:
        bytes.resize(end, static_cast<std::uint8_t>(below(2) == 0 ? 0 : random_()));
        break;
      case Pattern::counting:
        bytes.push_back(static_cast<std::uint8_t>(bytes.size()));
        break;
      case Pattern::noise:
        bytes.push_back(static_cast<std::uint8_t>(random_()));
        break;
      case Pattern::words: {
        const std::string_view word = words.at(below(words.size()));
        bytes.insert(bytes.end(), word.begin(), word.end());
        break;
      }
      case Pattern::skewed:
        // Each value is half as likely as the one before, which makes the longest prefix codes.
        bytes.push_back(static_cast<std::uint8_t>(std::countr_zero(random_())));
        break;
      case Pattern::runs:
        append_runs(end, bytes);
        break;
      case Pattern::mixed: {
        const std::size_t part_bytes = 1 + below(std::min<std::size_t>(size_bytes / 2 + 1, 20'000));
        append_part(static_cast<Pattern>(below(pattern_count - 1)), part_bytes, bytes);
        break;
      }
    }
  }
  bytes.resize(end);
}

void DataGenerator::append_runs(std::size_t end, Bytes& bytes) {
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

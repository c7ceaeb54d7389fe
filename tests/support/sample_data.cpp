#include "support/sample_data.hpp"

#include <algorithm>
#include <bit>
#include <random>
#include <string>
#include <vector>

namespace coffret::test {

Bytes bytes_of(std::string_view text) {
  return {text.begin(), text.end()};
}

Bytes random_bytes(std::size_t size, std::uint64_t seed) {
  std::mt19937_64 random{seed};
  Bytes bytes(size);
  std::generate(bytes.begin(), bytes.end(), [&random] { return static_cast<std::uint8_t>(random()); });
  return bytes;
}

Bytes text_bytes(std::size_t size, std::uint64_t seed) {
  // The vocabulary does not depend on the seed, so that a dictionary trained on some samples fits others.
  static const std::vector<std::string> vocabulary = [] {
    std::mt19937_64 spelling{0};
    std::vector<std::string> words(512);
    for (std::string& word : words) {
      word.resize(2 + spelling() % 8);
      for (char& letter : word) {
        const std::uint64_t spread = 1 + spelling() % 26;
        letter = "etaoinshrdlucmfwypvbgkqjxz"[spelling() % spread];
      }
    }
    return words;
  }();

  std::mt19937_64 random{seed};
  Bytes bytes;
  while (bytes.size() < size) {
    const std::uint64_t spread = vocabulary.size() >> (random() % 8);
    const std::string& word = vocabulary[random() % spread];
    bytes.insert(bytes.end(), word.begin(), word.end());
    bytes.push_back(random() % 12 == 0 ? '\n' : ' ');
  }

  bytes.resize(size);
  return bytes;
}

Bytes skewed_bytes(std::size_t size, std::uint64_t seed) {
  std::mt19937_64 random{seed};
  Bytes bytes(size);
  for (std::uint8_t& byte : bytes) {
    const std::uint64_t bits = random();
    byte = static_cast<std::uint8_t>(37 * (3 * std::countr_zero(bits) + static_cast<int>((bits >> 40) % 3)));
  }
  return bytes;
}

Bytes run_bytes(std::size_t size, std::uint64_t seed, std::size_t element_bytes) {
  std::mt19937_64 random{seed};
  Bytes bytes;
  while (bytes.size() < size) {
    const std::size_t start = bytes.size();
    const std::size_t noise_elements = random() % 4 == 0 ? 1 + random() % 40 : 1;
    for (std::size_t count = 0; count < noise_elements * element_bytes; ++count) {
      bytes.push_back(static_cast<std::uint8_t>(random()));
    }

    const std::uint64_t longest = std::uint64_t{2} << (random() % 11);
    for (std::size_t count = 0, end = random() % longest * element_bytes; count < end; ++count) {
      bytes.push_back(bytes[start + count % element_bytes]);
    }
  }

  bytes.resize(size);
  return bytes;
}

Bytes mixed_bytes(std::size_t size, std::uint64_t seed) {
  std::mt19937_64 random{seed};
  Bytes bytes;
  while (bytes.size() < size) {
    const std::size_t left = size - bytes.size();
    const std::size_t length = random() % 3 == 0 ? left : 1 + random() % left;
    const std::uint64_t texture = random() % 8;
    const std::uint64_t stretch_seed = random();

    const Bytes stretch = texture == 0   ? random_bytes(length, stretch_seed)
                          : texture == 1 ? skewed_bytes(length, stretch_seed)
                          : texture == 2 ? Bytes(length, static_cast<std::uint8_t>(stretch_seed))
                          : texture <= 4 ? run_bytes(length, stretch_seed, std::size_t{1} << (stretch_seed % 4))
                                         : text_bytes(length, stretch_seed);
    bytes.insert(bytes.end(), stretch.begin(), stretch.end());
  }
  return bytes;
}

}  // namespace coffret::test

// A generator of inputs for checking a plugin. A seed gives the same ones on every machine, so a failure can be
// replayed anywhere.
#pragma once

#include <coffret/bytes.hpp>

#include <random>

namespace coffret::cli {

enum class Pattern { one_value, counting, noise, words, skewed, runs, mixed };
inline constexpr std::size_t pattern_count = 7;

class DataGenerator {
 public:
  explicit DataGenerator(std::uint64_t seed) : random_{seed} {}

  /// From 0 to `limit` - 1.
  std::size_t below(std::size_t limit) { return random_() % limit; }

  /// Below 2 to the power of `bits`, with each order of magnitude as likely as any other.
  std::size_t any_size(unsigned bits);

  Bytes block(Pattern pattern, std::size_t size_bytes);
  Bytes any_block(std::size_t size_bytes);

  /// Words and padding, so that every kind of dictionary has something to learn.
  Bytes record();

  /// Changes up to three bytes, favouring the start, where headers are.
  Bytes damage(Bytes bytes);

 private:
  void append_part(Pattern pattern, std::size_t size_bytes, Bytes& bytes);
  void append_runs(std::size_t end, Bytes& bytes);

  std::mt19937_64 random_;
};

}  // namespace coffret::cli

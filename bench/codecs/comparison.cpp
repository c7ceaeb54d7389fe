#include "codecs/comparison.hpp"

#include <algorithm>
#include <ctime>
#include <limits>
#include <stdexcept>

namespace coffret::bench {
namespace {

double thread_cpu_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) * 1e-9;
}

}  // namespace

std::vector<Result> compare(const std::vector<Contender>& contenders, ByteView input, int rounds) {
  // Twelve bits for each byte, LZW's worst case, is the most that any contender writes.
  Bytes coded(input.size() / 2 * 3 + block_bytes);
  Bytes decoded(input.size());

  constexpr double never = std::numeric_limits<double>::infinity();
  std::vector<Result> results(contenders.size(), {.encode_seconds = never, .decode_seconds = never});

  for (int round = 0; round < rounds; ++round) {
    for (std::size_t turn = 0; turn < contenders.size(); ++turn) {
      const Contender& contender = contenders[turn];

      // What the last contender decoded must not pass for this one's work.
      std::fill(decoded.begin(), decoded.end(), std::uint8_t{0xa5});

      const double start = thread_cpu_seconds();
      const std::size_t coded_bytes = contender.encode(input, coded);
      const double middle = thread_cpu_seconds();
      contender.decode(ByteView{coded}.first(coded_bytes), decoded);
      const double end = thread_cpu_seconds();

      if (!std::equal(input.begin(), input.end(), decoded.begin())) {
        throw std::runtime_error{contender.name + " did not give its input back"};
      }
      results[turn] = {contender.name, coded_bytes, std::min(results[turn].encode_seconds, middle - start),
                       std::min(results[turn].decode_seconds, end - middle)};
    }
  }
  return results;
}

}  // namespace coffret::bench

// Counts what this program takes from operator new. That is all of the codec's memory but libdivsufsort's buckets.
#include "plugins/bwt/bwt_codec.hpp"
#include "support/sample_data.hpp"

#include <gtest/gtest.h>
#include <malloc.h>

#include <algorithm>
#include <cstdlib>

namespace coffret::test {
namespace {

constexpr std::int64_t bucket_bytes = (256 + 256 * 256) * 4;

thread_local std::int64_t held_bytes = 0;
thread_local std::int64_t peak_bytes = 0;

template <class Action>
std::int64_t peak_bytes_of(const Action& action) {
  held_bytes = 0;
  peak_bytes = 0;
  action();
  return peak_bytes;
}

TEST(Memory, StaysWithinWhatTheCodecStatesAndIsGivenBack) {
  const Bytes text = text_bytes(250'000);

  for (const Bytes& input : {text_bytes(1000), joined({text, random_bytes(50'000)}), joined({text, text})}) {
    for (const int level : {default_level, max_level}) {
      Coder coder{bwt_codec(), {.level = level}};
      Bytes block(coder.bound(input.size()));
      Bytes restored(input.size());

      const std::int64_t encoding_bytes = peak_bytes_of([&] { block.resize(coder.encode(input, block)); });
      EXPECT_EQ(held_bytes, 0);
      EXPECT_LE(encoding_bytes + bucket_bytes, coder.encoding_memory_bytes(input.size()));

      const std::int64_t decoding_bytes = peak_bytes_of([&] { coder.decode(block, restored); });
      EXPECT_EQ(held_bytes, 0);
      EXPECT_LE(decoding_bytes, coder.decoding_memory_bytes(input.size()));
      EXPECT_GT(decoding_bytes, input.size());
    }
  }
}

TEST(Memory, IsAboutFiveTimesALargeBlockToEncodeAndFourToDecode) {
  constexpr std::size_t block_bytes = std::size_t{1} << 30;
  const Coder coder{bwt_codec()};

  EXPECT_NEAR(static_cast<double>(coder.encoding_memory_bytes(block_bytes)) / block_bytes, 5.1, 0.1);
  EXPECT_NEAR(static_cast<double>(coder.decoding_memory_bytes(block_bytes)) / block_bytes, 4.05, 0.05);
}

TEST(Memory, IsNotTakenByANewContext) {
  const Codec codec = bwt_codec();
  EXPECT_LT(peak_bytes_of([&] { const Coder coder{codec}; }), 4096);
}

}  // namespace
}  // namespace coffret::test

[[gnu::noinline]] void* operator new(std::size_t size_bytes, const std::nothrow_t& /*tag*/) noexcept {
  using namespace coffret::test;

  void* const memory = std::malloc(size_bytes);
  held_bytes += static_cast<std::int64_t>(malloc_usable_size(memory));
  peak_bytes = std::max(peak_bytes, held_bytes);
  return memory;
}

[[gnu::noinline]] void operator delete(void* memory) noexcept {
  coffret::test::held_bytes -= static_cast<std::int64_t>(malloc_usable_size(memory));
  std::free(memory);
}

// A sanitizer replaces each of the other forms, so they have to be led to the two above.
void* operator new(std::size_t size_bytes) {
  void* const memory = operator new(size_bytes, std::nothrow);
  return memory != nullptr ? memory : throw std::bad_alloc{};
}

void* operator new[](std::size_t size_bytes) {
  return operator new(size_bytes);
}

void operator delete[](void* memory) noexcept {
  operator delete(memory);
}

void operator delete(void* memory, std::size_t /*size_bytes*/) noexcept {
  operator delete(memory);
}

void operator delete[](void* memory, std::size_t /*size_bytes*/) noexcept {
  operator delete(memory);
}

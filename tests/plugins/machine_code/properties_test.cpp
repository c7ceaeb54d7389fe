// What holds for each filter and each kind of code that it is made for.
#include <coffret/plugin.h>

#include "plugins/machine_code/filters.hpp"

#include <rapidcheck.h>

namespace coffret::test {
namespace {

struct Machine {
  const char* name;
  const char* filter;
  Bytes (*code)(std::size_t size, std::uint64_t seed);
  Bytes (*foreign_code)(std::size_t size, std::uint64_t seed);
  const char* forcing_option;
  const char* forcing_value;
  std::size_t header_bytes;
};

constexpr std::array machines{Machine{"x86_64", "x86", x86_64_code_bytes, arm64_code_bytes, "bits", "64", 32},
                              Machine{"x86_32", "x86", x86_32_code_bytes, arm64_code_bytes, "bits", "32", 32},
                              Machine{"arm64", "arm64", arm64_code_bytes, x86_64_code_bytes, "scope", "all", 8}};

void PrintTo(const Machine& machine, std::ostream* out) {  // NOLINT(readability-identifier-naming)
  *out << machine.name;
}

class Filter : public testing::TestWithParam<Machine> {
 protected:
  static CodecOptionValues forced() { return {{GetParam().forcing_option, GetParam().forcing_value}}; }

  /// Content of every sort but code.
  static std::vector<Bytes> other_content(std::size_t size) {
    Bytes pointers;
    for (std::size_t address = 0xF94000; pointers.size() < size; address += 24) {
      for (unsigned shift = 0; shift < 64; shift += 8) {
        pointers.push_back(static_cast<std::uint8_t>(address >> shift));
      }
    }

    const Bytes chinese = bytes_of("请选择要解压的文件 A，然后等待 B 鉴别。");
    return {text_bytes(size), random_bytes(size), run_bytes(size), Bytes(size), pointers, repeated(chinese, size)};
  }

  static int rating(ByteView sample) {
    const int best = Coder{linked_codec(GetParam().filter)}.rate(sample);
    for (const CpuLevel level : {CpuLevel::portable, CpuLevel::avx2}) {
      EXPECT_EQ(Coder(linked_codec(GetParam().filter), {.max_cpu_level = level}).rate(sample), best);
    }
    return best;
  }
};

INSTANTIATE_TEST_SUITE_P(, Filter, testing::ValuesIn(machines),
                         [](const auto& instance) { return std::string{instance.param.name}; });

TEST_P(Filter, CodesNothingAsNothing) {
  EXPECT_EQ(checked_block(GetParam().filter, {}), Bytes{});
}

TEST_P(Filter, RestoresCodeAndDataCutAtAnyByte) {
  EXPECT_TRUE(rc::check([](std::uint64_t seed) {
    const auto size = [] { return *rc::gen::inRange<std::size_t>(0, 9000); };
    checked_block(GetParam().filter,
                  joined({mixed_bytes(size(), seed), GetParam().code(size(), seed),
                          GetParam().foreign_code(size(), seed), GetParam().code(size(), seed + 1)}));
  }));
}

TEST_P(Filter, RestoresBytesThatAreAllOpcodesAndEscapes) {
  const Bytes alphabet = from_hex("e8 e9 0f 84 8b 05 81 c3 d6 00 00 00 ff ff 94 97 90 f0 14 16 54 b5");

  EXPECT_TRUE(rc::check([&alphabet](std::uint64_t seed) {
    Bytes input = random_bytes(*rc::gen::inRange<std::size_t>(0, 10'000), seed);
    for (std::uint8_t& byte : input) {
      byte = alphabet[byte % alphabet.size()];
    }
    checked_block(GetParam().filter, input, forced());
  }));
}

TEST_P(Filter, RejectsABlockThatIsCutShortOrHasAnotherSize) {
  const Bytes block = checked_block(GetParam().filter, GetParam().code(300, 1), forced());
  Coder coder{linked_codec(GetParam().filter)};
  const auto rejects = [&coder](ByteView coded, std::size_t decoded_bytes) {
    Bytes output(decoded_bytes);
    return fails_with(ErrorCode::damaged, "", [&] { coder.decode(coded, output); });
  };

  for (std::size_t size = 0; size < block.size(); ++size) {
    EXPECT_TRUE(rejects(ByteView{block}.first(size), 300)) << size;
  }
  for (const std::size_t decoded_bytes : {0, 296, 299, 301, 304, 30'000}) {
    EXPECT_TRUE(rejects(block, decoded_bytes)) << decoded_bytes;
  }
}

TEST_P(Filter, ForgetsEachBlock) {
  const Bytes input = GetParam().code(10'000, 1);
  const Bytes block = checked_block(GetParam().filter, input);

  Coder coder{linked_codec(GetParam().filter)};
  for (const std::size_t size : {100, 30'000, 5000}) {
    Bytes restored(size);
    coder.decode(coder.encode(GetParam().code(size, 1)), restored);
    EXPECT_TRUE(restored == GetParam().code(size, 1));
    EXPECT_TRUE(coder.encode(input) == block);
  }
}

TEST_P(Filter, LetsZstdShrinkCodeFurther) {
  const Bytes input = GetParam().code(200'000, 1);
  Coder zstd{linked_codec("zstd")};
  EXPECT_LT(zstd.encode(checked_block(GetParam().filter, input)).size(), zstd.encode(input).size() * 9 / 10);
}

TEST_P(Filter, AddsOnlyAHeaderToOtherContent) {
  for (const Bytes& content : other_content(50'000)) {
    const Bytes block = checked_block(GetParam().filter, content);
    EXPECT_EQ(block.size(), content.size() + GetParam().header_bytes);
    EXPECT_TRUE(std::search(block.begin(), block.end(), content.begin(), content.end()) != block.end());
  }
}

TEST_P(Filter, GrowsTheLargestBlockByLessThanTheContainerAllows) {
  constexpr std::size_t largest_bytes = std::size_t{256} << 20;
  EXPECT_LE(Coder{linked_codec(GetParam().filter)}.bound(largest_bytes), largest_bytes + (std::size_t{64} << 10));
}

TEST_P(Filter, RatesItsCodeAsSuitedFromAnyByte) {
  const Bytes code = GetParam().code(5000, 1);
  for (std::size_t offset = 0; offset < 8; ++offset) {
    for (const std::size_t size : {600, 4096}) {
      EXPECT_GE(rating(ByteView{code}.subspan(offset, size)), COFFRET_PLUGIN_RATING_SUITS) << offset << " " << size;
    }
  }
}

TEST_P(Filter, RatesOtherContentAsUnsuited) {
  EXPECT_EQ(rating({}), 0);
  EXPECT_LT(rating(GetParam().foreign_code(4096, 1)), COFFRET_PLUGIN_RATING_SUITS);
  for (const Bytes& content : other_content(4096)) {
    EXPECT_LT(rating(content), COFFRET_PLUGIN_RATING_SUITS);
  }
}

}  // namespace
}  // namespace coffret::test

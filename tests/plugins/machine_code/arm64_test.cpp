#include "plugins/machine_code/filters.hpp"

#include <algorithm>
#include <array>

namespace coffret::test {
namespace {

constexpr const char* arm64_example = "06000094 80000034 010000b0 03000094 01000014 c0035fd6 21";

struct Arm64Region {
  std::size_t offset;  ///< in the decoded block
  Bytes words;
};

std::vector<Arm64Region> arm64_regions(const Bytes& block) {
  std::vector<Arm64Region> regions;
  for (std::size_t read = 0, offset = 0; read < block.size();) {
    const std::size_t data_bytes = number_at(block, read);
    const std::size_t code_bytes = std::size_t{number_at(block, read + 4) & 0xFFFFF} * 4;
    read += 8 + (code_bytes == 0 ? data_bytes : (data_bytes + 3) / 4 * 4);

    if (code_bytes > 0) {
      const ByteView words = ByteView{block}.subspan(read, code_bytes);
      regions.push_back({offset + data_bytes, {words.begin(), words.end()}});
    }
    read += code_bytes;
    offset += data_bytes + code_bytes;
  }
  return regions;
}

void expect_arm64_codes(const std::string& input, const std::string& block) {
  EXPECT_EQ(checked_block("arm64", from_hex(input), {{"scope", "all"}}), from_hex(block)) << input;
}

testing::AssertionResult arm64_rejects(const std::string& block, std::size_t decoded_bytes, std::string_view phrase) {
  return fails_with(ErrorCode::damaged, phrase, [&] { decoded_by("arm64", from_hex(block), decoded_bytes); });
}

TEST(Arm64, MatchesTheWorkedExample) {
  expect_arm64_codes(arm64_example,
                     "00000000 06000000 94000006 34000004 90080001 94000006 16000000 d65f03c0 01000000 00000000 21");
}

TEST(Arm64, WrapsTargetsAroundWithinTheirFields) {
  expect_arm64_codes("ffffff97 ffffff97 fffffff0", "00000000 03000000 97ffffff 94000000 f0ffffff");
}

TEST(Arm64, PassesAReservedBranchAsData) {
  expect_arm64_codes("01000094 ff000016", "00000000 01000000 94000001 04000000 00000000 ff000016");
  expect_arm64_codes("e01f8054", "04000000 00000000 e01f8054");
  expect_arm64_codes("00010016 00208054", "00000000 02000000 16000100 54040100");
}

TEST(Arm64, DecodesWithThePaddingAndThePhaseOfARecord) {
  // The words are numbers 1 and 2, so with a phase of 1022 the second starts page 1.
  EXPECT_EQ(decoded_by("arm64", from_hex("05000000 0200e03f 6162636465 000000 90000001 90000001"), 13),
            from_hex("6162636465 000000b0 00000090"));
}

TEST(Arm64, CountsBranchesAcrossRecordsAndStartsWithTargetZero) {
  EXPECT_EQ(decoded_by("arm64", from_hex("00000000 02000000 14000009 160000ff 00000000 01000000 540c0001"), 12),
            from_hex("09000014 ffffff17 e1000054"));
}

TEST(Arm64, NamesTheFaultOfABlock) {
  EXPECT_TRUE(arm64_rejects("", 1, "ends too soon"));
  EXPECT_TRUE(arm64_rejects("00000000 01000000 940000", 4, "ends too soon"));
  EXPECT_TRUE(arm64_rejects("00000000 00000000", 1, "a record is empty"));
  EXPECT_TRUE(arm64_rejects("01000000 01000000 61 000100 94000000", 5, "padding"));
  EXPECT_TRUE(arm64_rejects("00000000 01000000 94000000", 3, "more than its size"));
  EXPECT_TRUE(arm64_rejects("01000000 00000000 61 00", 1, "follow the last record"));
}

TEST(Arm64, FindsTheAlignmentOfEachRegion) {
  const Bytes code = arm64_code_bytes(20'000);
  const Bytes input = joined({text_bytes(5001), code, {0}, code, random_bytes(5001), code, {0}, code});

  std::vector<std::size_t> alignments;
  std::size_t code_bytes = 0;
  for (const Arm64Region& region : arm64_regions(checked_block("arm64", input))) {
    if (alignments.empty() || alignments.back() != region.offset % 4) {
      alignments.push_back(region.offset % 4);
    }
    code_bytes += region.words.size();
  }
  EXPECT_EQ(alignments, (std::vector<std::size_t>{1, 2, 3, 0}));
  EXPECT_NEAR(static_cast<double>(code_bytes), 80'000, 4096);
}

TEST(Arm64, FindsThePagesWhereverTheCodeStarts) {
  for (const std::size_t lead_bytes : {0, 1001, 2050, 3003}) {
    const Bytes input = joined({Bytes(lead_bytes), arm64_code_bytes(100'000)});

    // The code has 16 variables, three pages apart. A wrong phase gives each a second page number.
    std::array<std::size_t, 3> by_remainder{};
    for (const Arm64Region& region : arm64_regions(checked_block("arm64", input))) {
      for (std::size_t offset = 0; offset < region.words.size(); offset += 4) {
        if (region.words[offset] == 0x90) {
          ++by_remainder.at((region.words[offset + 2] * 256U + region.words[offset + 3]) % 3);
        }
      }
    }

    std::ranges::sort(by_remainder);
    EXPECT_GT(by_remainder[2], 1000U) << lead_bytes;
    EXPECT_LT(by_remainder[0] + by_remainder[1], 30U) << lead_bytes;
  }
}

TEST(Arm64, SplitsCodeThatOutgrowsARecord) {
  const Bytes input = repeated(arm64_code_bytes(4096), (std::size_t{4} << 20) + 4096);
  EXPECT_EQ(checked_block("arm64", input, {{"scope", "all"}}).size(), input.size() + 16);
}

TEST(Arm64, PassesCodeAsDataOnceHeadersHaveAddedUp) {
  // Each piece has another alignment, so 8000 of them would cost 88,000 bytes.
  const Bytes input = repeated(arm64_code_bytes(1025), std::size_t{1025} * 8000);
  const Bytes block = checked_block("arm64", input);
  EXPECT_GT(block.size(), input.size() + std::size_t{50} * 1024);
  EXPECT_LE(block.size(), input.size() + std::size_t{61} * 1024);
}

TEST(Arm64, ExplainsEachInstructionOfTheExample) {
  const std::string text = explain(linked_codec("arm64"), from_hex(arm64_example), {.options = {{"scope", "all"}}});
  for (const char* line :
       {"Instructions with a target: 5\n", "  0000000c  94000003  94000006  BL: its target, word 0x6\n",
        "  00000008  b0000001  90080001  ADRP: its target, page 0x1\n",
        "  00000010  14000001  16000000  branch: the same target as the branch 1 back\n", "25 bytes in, 41 out."}) {
    EXPECT_NE(text.find(line), std::string::npos) << line << text;
  }
}

}  // namespace
}  // namespace coffret::test

#include "plugins/machine_code/filters.hpp"

#include <set>

namespace coffret::test {
namespace {

/// The seven streams of a section, in the order of the spec.
struct X86Section {
  std::string text{};
  std::string runs{};
  std::string lows{};
  std::string tags{};
  std::string far_jumps{};
  std::string calls{};
  std::string addresses{};

  Bytes bytes() const {
    Bytes sizes;
    Bytes streams;
    for (const std::string& stream : {text, runs, lows, tags, far_jumps, calls, addresses}) {
      sizes = joined({sizes, {static_cast<std::uint8_t>(from_hex(stream).size()), 0, 0, 0}});
      streams = joined({streams, from_hex(stream)});
    }
    return joined({sizes, streams});
  }
};

constexpr const char* x86_example = "e81b000000 0f8414000000 488d3dee0f0000 e809000000 e903000000 83e801 c3";

void expect_x86_codes(const std::string& input, const X86Section& section, const std::string& bits = "64") {
  EXPECT_EQ(checked_block("x86", from_hex(input), {{"bits", bits}}), section.bytes()) << input;
}

testing::AssertionResult x86_rejects(const Bytes& block, std::size_t decoded_bytes, std::string_view phrase) {
  return fails_with(ErrorCode::damaged, phrase, [&] { decoded_by("x86", block, decoded_bytes); });
}

/// The modes of the runs of a block's first section.
std::vector<std::uint32_t> x86_modes(const Bytes& block) {
  std::vector<std::uint32_t> modes;
  for (std::size_t offset = 0; offset < number_at(block, 4); offset += 4) {
    modes.push_back(number_at(block, 28 + number_at(block, 0) + offset) & 3);
  }
  return modes;
}

TEST(X86, MatchesTheWorkedExample) {
  expect_x86_codes(x86_example, {"e8 0f84 48 8d3d e8 e9 83 e8 d6 01 c3", "35000000", "14", "40 81", "",
                                 "00000020 00000020", "00001000"});
}

TEST(X86, TakesAJumpAsNearWithin16KiB) {
  expect_x86_codes("e9 ff3f0000 e9 00c0ffff", {"e9 e9", "09000000", "ff 00", "7f 00"});
  expect_x86_codes("e9 00400000 e9 ffbfffff", {"e9 e9", "09000000", "", "80 80", "00004005 ffffc009"});
}

TEST(X86, MovesTheSumThatFinds32BitData) {
  expect_x86_codes("81c3 00100000 81c4 00100000 8b05 00100000",
                   {.text = "81c3 81c400100000 8b0500100000", .runs = "3a000000", .addresses = "00001006"}, "32");
}

TEST(X86, KeepsAnOperandThatIsFarCutShortOrFollowedByTheEscape) {
  expect_x86_codes("e8 00000008", {"e8 d6 00000008", "19000000"});
  expect_x86_codes("e8 000000", {"e8 d6 000000", "15000000"});
  expect_x86_codes("e8 00000000 d6", {"e8 d6 00000000 d6", "1d000000"});
}

TEST(X86, FindsNoOpcodeInAnOperandOrAcrossOne) {
  expect_x86_codes("e8 e8000000 00", {.text = "e8 00", .runs = "09000000", .calls = "000000ed"});
  expect_x86_codes("e8 fbffffff 15 00000000", {.text = "e8 15 00000000", .runs = "19000000", .calls = "00000000"});
  expect_x86_codes("0f8b 01000000 05 00000000", {"0f8b 05 00000000", "1d000000", "01", "40"});
}

TEST(X86, HasExactlyTheAddressOpcodesOfTheSpec) {
  const Bytes listed = from_hex(
      "808182838485868788898a8b8c8d8e8f 0103090b 1113191b 2123292b 3133393b 9697a6a7b6b7c6c7d6d7e6e7f6f7 636e6f7e7fff");

  for (const CpuLevel level : {CpuLevel::portable, CpuLevel::avx2, CpuLevel::avx512}) {
    Coder coder{linked_codec("x86"), {.options = {{"bits", "64"}}, .max_cpu_level = level}};
    std::set<std::uint8_t> moved;
    for (unsigned byte = 0; byte < 256; ++byte) {
      const auto first = static_cast<std::uint8_t>(byte);
      if (number_at(coder.encode(Bytes{first, 0x2d, 0, 0, 0, 0}), 24) == 4) {
        moved.insert(first);
      }
    }
    EXPECT_EQ(moved, (std::set<std::uint8_t>{listed.begin(), listed.end()}));
  }
}

TEST(X86, DecodesNoOpcodeOrEscapeAcrossTheEndOfARun) {
  const X86Section section{.text = "0f 84 e8 d6", .runs = "05000000 09000000 04000000", .calls = "00000008"};
  EXPECT_EQ(decoded_by("x86", section.bytes(), 8), from_hex("0f 84 e8 01000000 d6"));
}

TEST(X86, CountsJumpsAcrossSectionsAndStartsWithTargetZero) {
  const Bytes block =
      joined({X86Section{"e9 e9", "09000000", "07", "ff 40"}.bytes(), X86Section{"e9", "05000000", "", "81"}.bytes()});
  EXPECT_EQ(decoded_by("x86", block, 15), from_hex("e9 fbffffff e9 07000000 e9 02000000"));
}

TEST(X86, NamesTheFaultOfABlock) {
  EXPECT_TRUE(x86_rejects({}, 1, "the block ends too soon"));
  EXPECT_TRUE(x86_rejects(X86Section{"90"}.bytes(), 1, "runs ends too soon"));
  EXPECT_TRUE(x86_rejects(X86Section{"90", "07000000"}.bytes(), 1, "unknown mode"));
  EXPECT_TRUE(x86_rejects(X86Section{"90", "00000000 04000000"}.bytes(), 1, "a run is empty"));
  EXPECT_TRUE(x86_rejects(X86Section{"90", "08000000"}.bytes(), 2, "the text ends too soon"));
  EXPECT_TRUE(x86_rejects(X86Section{"e8", "05000000"}.bytes(), 5, "targets ends too soon"));
  EXPECT_TRUE(x86_rejects(X86Section{"e9", "05000000"}.bytes(), 5, "tags ends too soon"));
  EXPECT_TRUE(x86_rejects(X86Section{"e9", "05000000", "", "40"}.bytes(), 5, "low bytes ends too soon"));
  EXPECT_TRUE(x86_rejects(X86Section{"e9", "05000000", "", "80"}.bytes(), 5, "far jumps ends too soon"));
  EXPECT_TRUE(x86_rejects(X86Section{"e9", "05000000", "", "81"}.bytes(), 4, "more than its size"));
  EXPECT_TRUE(x86_rejects(X86Section{"90", "04000000", "00"}.bytes(), 1, "left over"));
  EXPECT_TRUE(x86_rejects(joined({X86Section{"90", "04000000"}.bytes(), {0}}), 1, "follow the last section"));
}

TEST(X86, GivesEachRegionItsMode) {
  const Bytes input =
      joined({text_bytes(20'000), x86_64_code_bytes(20'000), x86_32_code_bytes(20'000), random_bytes(20'000)});
  EXPECT_EQ(x86_modes(checked_block("x86", input)), (std::vector<std::uint32_t>{0, 1, 2, 0}));
}

TEST(X86, StartsANewSectionWhenAStreamIsFull) {
  const Bytes input = repeated(from_hex("e8 01000000"), 1'400'003);
  const Bytes block = checked_block("x86", input, {{"bits", "64"}});
  EXPECT_EQ(block.size(), input.size() + std::size_t{2} * 32 + 1);
}

TEST(X86, PassesTheRestAsDataOnceEscapesHaveAddedUp) {
  const Bytes input(300'000, 0xe8);
  const Bytes block = checked_block("x86", input, {{"bits", "64"}});
  EXPECT_EQ(x86_modes(block), (std::vector<std::uint32_t>{1, 0}));
  EXPECT_LE(block.size(), input.size() + std::size_t{37} * 1024);
}

TEST(X86, RestoresAnOperandAtEveryOffsetAroundThePageEnd) {
  for (std::size_t lead_bytes = 4088; lead_bytes < 4100; ++lead_bytes) {
    for (const std::size_t tail_bytes : {0, 200}) {
      const Bytes input = joined({Bytes(lead_bytes, 0x90), from_hex("0f84 01000000"), Bytes(tail_bytes, 0x90)});
      EXPECT_EQ(checked_block("x86", input, {{"bits", "64"}}).size(), input.size() + 32 - 2) << lead_bytes;
    }
  }
}

TEST(X86, ExplainsEachOperandOfTheExample) {
  const std::string text = explain(linked_codec("x86"), from_hex(x86_example), {.options = {{"bits", "64"}}});
  for (const char* line :
       {"Operands moved out of the text: 5\n", "  00000001  call            +27  00000020  its target\n",
        "  00000007  jump            +20  0000001f  its distance, in two bytes\n",
        "  00000018  jump             +3  0000001f  the same target as the jump 1 back\n", "32 bytes in, 60 out."}) {
    EXPECT_NE(text.find(line), std::string::npos) << line << text;
  }
}

}  // namespace
}  // namespace coffret::test

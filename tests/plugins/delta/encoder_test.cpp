// What the encoder finds, and what that is worth to a compressor.
#include "delta/table.hpp"
#include "plugins/delta/delta_codec.hpp"
#include "support/sample_data.hpp"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

namespace coffret::test {
namespace {

Bytes filtered(const Bytes& input, std::size_t stride_bytes = 0) {
  return Coder{delta_codec(), {.options = {{"stride", std::to_string(stride_bytes)}}}}.encode(input);
}

std::vector<delta::Table> tables_in(const Bytes& input, std::size_t stride_bytes = 0) {
  const Bytes block = filtered(input, stride_bytes);
  EXPECT_EQ(undo_delta(block, input.size()), input);

  delta::HeaderReader reader{ByteView{block}.first(block.size() - input.size()), input.size()};
  std::vector<delta::Table> tables;
  for (delta::Table table; reader.read(table);) {
    tables.push_back(table);
  }
  return tables;
}

std::size_t compressed_bytes(const Bytes& input) {
  return Coder{linked_codec("zstd")}.encode(filtered(input)).size();
}

TEST(Encoder, FindsTheWidthThePhaseAndTheByteOrderOfSamples) {
  for (const std::size_t width_bytes : {2, 3, 4}) {
    for (const bool is_big_endian : {false, true}) {
      const std::uint64_t max_step = std::uint64_t{3} << 8 * (width_bytes - 1) >> 2;
      const auto tables = tables_in(concatenated({{7}, random_walk(10'000, width_bytes, max_step, is_big_endian)}));

      ASSERT_EQ(tables.size(), 1U) << width_bytes;
      EXPECT_EQ(tables[0].stride_bytes, width_bytes);

      // Bytes that are noise either way may be left out of the field, but its top is the sample's.
      const std::size_t top = is_big_endian ? 1 : width_bytes;
      std::size_t offset_bytes = tables[0].offset_bytes;
      bool has_field = false;
      for (const delta::Field& field : tables[0].fields) {
        const std::size_t field_top = is_big_endian ? offset_bytes : offset_bytes + field.width_bytes - 1;
        has_field |= field.order == 1 && field.width_bytes >= 2 && field.is_big_endian == is_big_endian &&
                     field_top % width_bytes == top % width_bytes;
        offset_bytes += field.width_bytes;
      }
      EXPECT_TRUE(has_field) << width_bytes << ' ' << is_big_endian;
    }
  }
}

TEST(Encoder, BringsSmoothIntegersNearToTheirEntropy) {
  // A step is one of 127, so a sample holds 7 bits.
  for (const std::size_t width_bytes : {2, 3, 4, 8}) {
    EXPECT_LT(compressed_bytes(random_walk(150'000, width_bytes, 63)), 150'000 * 7 / 8 * 110 / 100) << width_bytes;
  }
}

TEST(Encoder, GivesEachFieldOfARecordItsOwnTreatment) {
  // A record holds 1 + 6 bits. Columns this short share a Huffman table, which costs some more.
  EXPECT_EQ(tables_in(relocations(20'000)).at(0).stride_bytes, 24U);
  EXPECT_LT(compressed_bytes(relocations(20'000)), 20'000 * 11 / 8);
}

TEST(Encoder, RelatesChannelsThatMoveTogether) {
  Bytes pixels;
  for (const std::uint8_t grey : random_walk(30'000, 1, 7)) {
    pixels.insert(pixels.end(), {grey, static_cast<std::uint8_t>(grey + 40), static_cast<std::uint8_t>(grey + 90)});
  }

  // A pixel holds less than 4 bits, which three independent channels would store three times.
  EXPECT_LT(compressed_bytes(pixels), 30'000 * 5 / 8);
}

TEST(Encoder, FindsEachTableAmongOtherContent) {
  const auto tables = tables_in(
      concatenated({text_bytes(20'001), relocations(1500), random_bytes(20'002), random_walk(20'000, 2, 100)}));

  ASSERT_EQ(tables.size(), 2U);
  EXPECT_EQ(tables[0].stride_bytes, 24U);
  EXPECT_NEAR(static_cast<double>(tables[0].offset_bytes), 20'001, 2048);
  EXPECT_NEAR(static_cast<double>(tables[0].end_bytes()), 56'001, 2048);
  EXPECT_EQ(tables[1].stride_bytes, 2U);
  EXPECT_NEAR(static_cast<double>(tables[1].offset_bytes), 76'003, 2048);
}

TEST(Encoder, OnlyCopiesWhatItCannotHelp) {
  Bytes repeats;
  for (const std::uint8_t choice : random_bytes(10'000)) {
    append_number(repeats, 0x4000000000000000 | (choice % 16 * 0x9e3779b97f4a7c15) >> 12, 8);
  }

  for (const Bytes& input : {text_bytes(100'000), random_bytes(100'000), Bytes(100'000), repeats}) {
    EXPECT_EQ(filtered(input), concatenated({{0}, input}));
  }
}

TEST(Encoder, TakesAGivenStrideThatItWouldNotFind) {
  const auto tables = tables_in(random_bytes(2550), 255);
  ASSERT_EQ(tables.size(), 1U);
  EXPECT_EQ(tables[0].stride_bytes, 255U);
}

TEST(Encoder, KeepsItsHeaderWithinTheBoundWhenTablesAreMany) {
  // Every other byte is noise, and which ones changes every 4 KiB. So each part wants 255 fields of its own.
  Bytes input = random_bytes(200'000);
  for (std::size_t position = 0; position < input.size(); ++position) {
    if ((position % 255 + position / 4080) % 2 == 0) {
      input[position] = static_cast<std::uint8_t>(position / 255);
    }
  }

  EXPECT_FALSE(tables_in(input, 255).empty());
  EXPECT_LE(filtered(input, 255).size(), input.size() + 510 + input.size() / 32);
  EXPECT_EQ(Coder{delta_codec()}.bound(std::size_t{256} << 20), (std::size_t{256} << 20) + 65536);
}

RC_GTEST_PROP(Encoder, RoundTripsAnyMixOfTablesWithAnyStride, (std::uint64_t seed)) {
  const auto up_to = [](std::size_t limit) { return *rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, limit)); };
  const Bytes input =
      concatenated({mixed_bytes(up_to(3000), seed), random_walk(up_to(3000), 1 + up_to(8), up_to(1000), up_to(2) == 1),
                    relocations(up_to(300))});

  const std::size_t stride_bytes = *rc::gen::element<std::size_t>(0, 0, 0, 1, 2, 3, 7, 24, 255);
  RC_ASSERT(undo_delta(filtered(input, stride_bytes), input.size()) == input);
}

TEST(Explanation, ShowsEachFieldWithItsNumbers) {
  Bytes input;
  for (std::uint64_t position = 0; position < 100; ++position) {
    append_number(input, 5000 - 37 * position, 2);
  }

  EXPECT_EQ(explain(delta_codec(), input, {.options = {{"stride", "2"}}}),
            R"(Found 1 table, with 200 of 200 bytes. Bytes outside tables are copied.
A table is stored as columns: the lowest byte of a field from every record, then the next byte, and so on.

At offset 0: 100 records of 2 bytes
  Field at byte 0: 16 bits, differences
    values: 5000 4963 4926 4889 4852 4815 4778 4741
    stored: 5000 -37 -37 -37 -37 -37 -37 -37
)");
}

}  // namespace
}  // namespace coffret::test

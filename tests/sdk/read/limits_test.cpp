// Each limit of container.md, with its number taken from there, under a cap on memory.
#include "base/buffer.hpp"
#include "format/recipe.hpp"
#include "sdk/support/hand_made_archive.hpp"
#include "sdk/support/hex.hpp"
#include "sdk/support/memory_cap.hpp"
#include "sdk/support/outcome.hpp"
#include "support/errors.hpp"

#include <fmt/core.h>

namespace coffret::test {
namespace {

using format::FrameType;
using format::kibibyte;
using format::mebibyte;

Outcome test_under_cap(const Bytes& archive, Access access, bool salvage = false) {
  const ReaderOptions options{.threads = 1, .salvage = salvage, .codecs = built_codecs()};
  const MemoryCap cap;
  return test_archive(archive, access, options);
}

/// The message must give the thing, its size and the limit.
void expect_refusal(const Bytes& archive, const std::string& what, std::uint64_t value, std::uint64_t limit) {
  const std::string message = fmt::format("{} is {}, above the limit of {}", what, value, limit);
  for (const Access access : {Access::file, Access::stream}) {
    EXPECT_TRUE(test_under_cap(archive, access).reports(ErrorCode::limit_exceeded, message)) << "\nlacks " << message;
  }
}

using ArchiveOfSize = std::function<Bytes(std::uint64_t)>;

void expect_limit(const std::string& what, std::uint64_t limit, const ArchiveOfSize& make) {
  const Bytes largest = make(limit);
  for (const Access access : {Access::file, Access::stream}) {
    EXPECT_TRUE(test_under_cap(largest, access).is_clean()) << what;
  }
  expect_refusal(make(limit + 1), what, limit + 1, limit);
}

Bytes archive_with_entry(const Entry& entry) {
  return HandMadeArchive{}.add(entry).finish();
}

/// A valid archive with every type of frame, for edits to act on.
Bytes with_every_frame(HandMadeArchive& made) {
  made.add_codec({1, 1, "rle"}).add_dictionary({1});
  made.add({.path = "a", .owner = Owner{1, 2, "ann", "staff"}, .attributes = {{"user.a", "b"}}}, "text");
  return made.add(symlink_entry("b", "a")).end_stretch(HandMadeArchive::Catalog::twice).finish();
}

/// Columns are numbered as in the spec, from 1.
void edit_column(Bytes& segment, std::size_t number, const std::function<void(Bytes&)>& edit) {
  format::ByteReader in{segment};
  format::ByteWriter out;
  out.varint(in.varint());

  for (std::size_t next = 1; !in.at_end(); ++next) {
    const ByteView old = in.sized();
    Bytes column{old.begin(), old.end()};
    if (next == number) {
      edit(column);
    }
    out.sized(column);
  }
  segment = out.take();
}

Bytes varint_of(std::uint64_t number) {
  format::ByteWriter out;
  out.varint(number);
  return out.take();
}

TEST(MemoryCap, RefusesWhatIsPastIt) {
  if (!MemoryCap::is_enforced) {
    GTEST_SKIP() << "a sanitizer needs the address space";
  }

  const MemoryCap cap;
  EXPECT_THROW(Buffer{330 * mebibyte}, std::bad_alloc);
}

TEST(Limit, OnTheSizesOfEachTypeOfFrame) {
  const std::tuple<FrameType, const char*, std::uint64_t> limits[] = {
      {FrameType::codec, "codec record 0", 64 * kibibyte},
      {FrameType::dictionary, "dictionary 1", 4 * mebibyte},
      {FrameType::block, "block 0", 64 * mebibyte},
      {FrameType::catalog, "catalog segment 0", 16 * mebibyte},
      {FrameType::catalog_copy, "copy of catalog segment 0", 16 * mebibyte},
      {FrameType::block_map, "block map 0", 64 * kibibyte},
      {FrameType::index, "index 1", 64 * mebibyte},
      {FrameType::commit, "commit 1", 64 * kibibyte}};

  for (const auto& [type, name, decoded_limit] : limits) {
    for (const bool is_stored : {false, true}) {
      const std::uint64_t limit = decoded_limit + (is_stored ? 64 * kibibyte : 0);
      for (const std::uint64_t size : {limit + 1, std::uint64_t{0xFFFF'FFFF}}) {
        HandMadeArchive made;
        made.edit_frames(type, [&](format::FrameHeader& header, Bytes&) {
          (is_stored ? header.stored_bytes : header.decoded_bytes) = static_cast<std::uint32_t>(size);
        });
        expect_refusal(with_every_frame(made), fmt::format("the {}size of {}", is_stored ? "stored " : "", name), size,
                       limit);
      }
    }
  }
}

TEST(Limit, OnPathsAndNames) {
  const auto text = [](std::uint64_t size) { return std::string(size, 'x'); };

  expect_limit("the length of a path", 65535, [&](auto size) { return archive_with_entry({text(size)}); });
  expect_limit("the length of a link target", 65535,
               [&](auto size) { return archive_with_entry(symlink_entry("a", text(size))); });
  expect_limit("the length of an owner's name", 255,
               [&](auto size) { return archive_with_entry({.path = "a", .owner = Owner{.user_name = text(size)}}); });
  expect_limit("the length of an owner's name", 255,
               [&](auto size) { return archive_with_entry({.path = "a", .owner = Owner{.group_name = text(size)}}); });
  expect_limit("the length of an attribute's name", 255, [&](auto size) {
    return archive_with_entry({.path = "a", .attributes = {{text(size), ""}}});
  });

  expect_limit("the depth of a path", 16384, [](std::uint64_t depth) {
    std::string path = "d";
    while (--depth > 0) {
      path += "/d";
    }
    return archive_with_entry({path});
  });
}

TEST(Limit, OnTheSizeOfAFileAndOfItsAttributes) {
  expect_limit("the size of a file", (std::uint64_t{1} << 63) - 1, [](std::uint64_t size) {
    return HandMadeArchive{}.add_piece({.entry = {"a"}, .extents = {{size - 1}, {1}}}).finish();
  });
  expect_limit("the size of an entry's extended attributes", 4 * mebibyte, [](std::uint64_t size) {
    return archive_with_entry({.path = "a", .attributes = {{"n", std::string(size - 32 - 1, 'v')}}});
  });
}

Bytes archive_with_column(std::size_t number, const Bytes& column) {
  const auto replace = [&](Bytes& segment) { edit_column(segment, number, [&](Bytes& old) { old = column; }); };
  return HandMadeArchive{}.edit_content(FrameType::catalog, replace).add({"a"}).finish();
}

TEST(Limit, OnWhatOneSegmentCounts) {
  const auto state_count = [](Bytes& segment) { segment = varint_of(16385); };
  expect_refusal(HandMadeArchive{}.edit_content(FrameType::catalog, state_count).add({"a"}).finish(),
                 "the number of entries in a catalog segment", 16385, 16384);

  expect_refusal(archive_with_column(5, Bytes(4 * 16385)), "the number of owners in a catalog segment", 16385, 16384);
  expect_refusal(archive_with_column(10, varint_of(262145)), "the number of extents in a catalog segment", 262145,
                 262144);

  Bytes fields = hex("04 02 'n' 00");
  while (fields.size() < 4 * 262145) {
    const Bytes half = fields;
    fields.insert(fields.end(), half.begin(), half.end());
  }
  expect_refusal(archive_with_column(9, fields), "the number of extended attributes", 262145, 262144);
}

TEST(Limit, OnTheExtentsOfSeveralEntriesTogether) {
  HandMadeArchive made;
  made.edit_content(FrameType::catalog, [](Bytes& segment) {
    edit_column(segment, 10, [](Bytes& counts) { counts = hex("01 80 80 10"); });  // 1 and 262,144
  });
  made.add({"a"}, "text").add({"b"});

  expect_refusal(made.finish(), "the number of extents in a catalog segment", 262145, 262144);
}

TEST(Limit, OnPathsThatShareTheirBytes) {
  HandMadeArchive made;
  made.edit_content(FrameType::catalog, [](Bytes& segment) {
    format::ByteWriter lengths;
    lengths.varint(0);
    for (int row = 1; row < 1100; ++row) {
      lengths.varint(16000);
    }
    edit_column(segment, 2, [&](Bytes& column) { column = lengths.take(); });
    edit_column(segment, 3, [](Bytes& column) { column.insert(column.begin(), 15999, 'a'); });
  });
  for (int row = 0; row < 1100; ++row) {
    made.add({"a"});
  }

  expect_refusal(made.finish(), "the total length of the paths in a catalog segment", 1049 * 16000, 16 * mebibyte);
}

TEST(Limit, OnCodecsAndDictionaries) {
  expect_limit("the number of codecs", 256, [](std::uint64_t count) {
    HandMadeArchive made;
    for (; count > 0; --count) {
      made.add_codec({count, 1, "any"});
    }
    return made.finish();
  });
  expect_limit("the number of dictionaries", 16, [](std::uint64_t count) {
    HandMadeArchive made;
    for (; count > 0; --count) {
      made.add_dictionary({1});
    }
    return made.finish();
  });
}

TEST(Limit, OnAChain) {
  const auto coded_by = [](const std::vector<format::CodingStep>& steps) {
    const auto edit = [&](format::FrameHeader&, Bytes& payload) { payload = written(format::Recipe{steps}); };
    return HandMadeArchive{}.edit_frames(FrameType::block, edit).add({"a"}, "text").finish();
  };
  const std::uint64_t limit = 64 * mebibyte + 64 * kibibyte;

  expect_refusal(coded_by({5, {1, 1}}), "the length of a codec chain", 5, 4);
  expect_refusal(coded_by({{1, 1, 0, limit + 1}, {1, 1}}), "the size between two codecs", limit + 1, limit);
}

TEST(Limit, OnTheListsOfTheIndexAndOfABlockMap) {
  const auto stating = [](FrameType type, std::size_t empty_lists, std::uint64_t count) {
    const auto edit = [&](Bytes& content) {
      content = varint_of(count);
      content.insert(content.begin(), empty_lists, 0);
    };
    return HandMadeArchive{}.edit_content(type, edit).add({"a"}, "text").finish();
  };

  expect_refusal(stating(FrameType::index, 2, 1048577), "the number of block maps", 1048577, 1048576);
  expect_refusal(stating(FrameType::index, 3, 1048577), "the number of segments", 1048577, 1048576);
  expect_refusal(stating(FrameType::block_map, 0, 4097), "the number of blocks in a map", 4097, 4096);
  expect_limit("the number of codec chains", 256, [](std::uint64_t count) {
    return HandMadeArchive{}.finish([count](format::Index& index) { index.chains.resize(count); });
  });
}

TEST(Limit, OnHardLinksThatLeadToEachOther) {
  HandMadeArchive made;
  made.add({.path = "0", .has_hard_links = true}, "text");
  for (int number = 1; number <= 17; ++number) {
    made.add(hard_link_entry(std::to_string(number), std::to_string(number - 1)));
  }
  const Bytes archive = made.finish();
  const Reader reader{archive};

  EXPECT_EQ(string_of(reader.read("16")), "text");
  EXPECT_TRUE(
      fails_with(ErrorCode::limit_exceeded, "hard links is 17, above the limit of 16", [&] { reader.read("17"); }));
}

TEST(Limit, OnWhatAPipeReaderHolds) {
  // 160 MiB, at 512 bytes more than its payload for each block. The forty leave room for 76 empty ones.
  const std::string block(4 * mebibyte - 1521, 'x');
  HandMadeArchive made;
  for (int number = 0; number < 40; ++number) {
    made.add({std::to_string(number)}, block);
  }
  for (int number = 0; number < 77; ++number) {
    made.chunk("");
  }

  const Outcome outcome =
      test_under_cap(made.end_stretch(HandMadeArchive::Catalog::copy_only).finish(), Access::stream);
  EXPECT_EQ(outcome.named(), PathNames{"0"});
  EXPECT_EQ(outcome.summary.entries, 39U);
}

TEST_P(EitherAccess, LargestBlockIsReadUnderTheCap) {
  const Bytes archive =
      archive_of({{"zeros", std::string(64 * mebibyte, '\0')}},
                 {.codec = "zstd", .level = 1, .threads = 1, .block_bytes = 64 * mebibyte, .deduplicate = false});
  const Outcome outcome = test_under_cap(archive, GetParam());

  EXPECT_EQ(frame_of(archive, FrameType::block, 0).decoded_bytes, 64 * mebibyte);
  EXPECT_TRUE(outcome.is_clean());
  EXPECT_EQ(outcome.summary.content_bytes, 64 * mebibyte);
}

/// Puts a huge number in the place of each byte in turn. `place` hands the edit to the bytes in question. An
/// allocation that follows the number fails the test with std::bad_alloc or std::length_error.
void expect_no_number_is_believed(const std::function<void(HandMadeArchive&, std::function<void(Bytes&)>)>& place) {
  bool is_inside = true;
  for (std::size_t position = 0; is_inside; ++position) {
    for (const std::uint64_t huge : {std::uint64_t{1} << 30, ~std::uint64_t{0}}) {
      HandMadeArchive made;
      place(made, [&](Bytes& bytes) {
        const Bytes number = varint_of(huge);
        is_inside = position < bytes.size();
        if (is_inside) {
          bytes.insert(bytes.erase(bytes.begin() + position), number.begin(), number.end());
        }
      });
      const Bytes archive = with_every_frame(made);

      for (const Outcome& outcome : {test_under_cap(archive, Access::file), test_under_cap(archive, Access::stream),
                                     test_under_cap(archive, Access::file, true)}) {
        ASSERT_FALSE(outcome.reports(ErrorCode::system)) << position;
      }
    }
  }
}

TEST(HugeNumber, TakesNoMemoryWhereverItStands) {
  for (const FrameType type : {FrameType::catalog, FrameType::block_map, FrameType::index}) {
    expect_no_number_is_believed([type](HandMadeArchive& made, auto edit) { made.edit_content(type, edit); });
  }
  for (const FrameType type : {FrameType::codec, FrameType::block}) {
    expect_no_number_is_believed([type](HandMadeArchive& made, auto edit) {
      made.edit_frames(type, [edit](format::FrameHeader&, Bytes& payload) { edit(payload); });
    });
  }
  for (std::size_t column = 1; column <= 12; ++column) {
    expect_no_number_is_believed([column](HandMadeArchive& made, auto edit) {
      made.edit_content(FrameType::catalog, [=](Bytes& segment) { edit_column(segment, column, edit); });
    });
  }
}

}  // namespace
}  // namespace coffret::test

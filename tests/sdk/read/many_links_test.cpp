// Work is counted in bytes read from the archive, which must not grow with the number of links times anything.
#include "catalog/segment_budget.hpp"
#include "sdk/support/archives.hpp"
#include "sdk/support/hand_made_archive.hpp"
#include "sdk/support/sources.hpp"
#include "support/scratch_directory.hpp"

#include <gtest/gtest.h>

#include <atomic>

namespace coffret::test {
namespace {

/// Files in "a", and in "b" a link to each, in an order that leaps about. `count` is no multiple of 389.
Bytes scattered_links(std::size_t count, std::size_t file_bytes, std::size_t attribute_bytes) {
  const auto name = [](const char* directory, std::size_t number) {
    return directory + std::to_string(100'000 + number);
  };

  const auto fill = [&](Writer& writer) {
    for (std::size_t number = 0; number < count; ++number) {
      const std::string content = noise(file_bytes, number);
      MemorySource source{view_as_bytes(content)};
      writer.add({.path = name("a/", number),
                  .size = file_bytes,
                  .has_hard_links = true,
                  .attributes = {{"user.weight", std::string(attribute_bytes, 'w')}}},
                 source);
    }
    for (std::size_t number = 0; number < count; ++number) {
      writer.add(hard_link_entry(name("b/", number), name("a/", number * 389 % count)));
    }
  };
  return archive_by(fill, {.level = 1, .block_bytes = 16 * format::kibibyte, .codecs = built_codecs()});
}

/// How many times over `use` reads the archive.
double times_read(ByteView archive, const std::function<void(const Reader&)>& use) {
  std::atomic<std::uint64_t> read_bytes{0};
  const WatchedFile file{archive, [&](std::uint64_t, std::size_t size) { read_bytes += size; }};
  use(Reader{file, {.threads = 1, .codecs = built_codecs(), .observer = {.on_problem = [](const Problem&) {}}}});
  return static_cast<double>(read_bytes) / static_cast<double>(archive.size());
}

TEST(ManyLinks, CatalogLargerThanTheCacheIsNotDecodedForEachLink) {
  // The catalog takes twice the cache's first size.
  const Bytes archive = scattered_links(2048, 0, 2 * catalog::SegmentBudget::initial_bytes / 2048);
  const auto resolve_all = [](const Reader& reader) {
    for (const Entry& link : reader.entries({"b"})) {
      EXPECT_EQ(reader.resolve(link).path, link.link_target);
    }
  };
  EXPECT_LT(times_read(archive, resolve_all), 3);
}

TEST(ManyLinks, BlockIsDecodedOnceForAllLinksThatStandInForItsFiles) {
  const Bytes archive = scattered_links(500, 400, 0);
  const ScratchDirectory scratch;
  MemorySink sink;

  EXPECT_LT(times_read(archive, [&](const Reader& reader) { reader.extract(scratch.path(), {.paths = {"b"}}); }), 2);
  EXPECT_LT(times_read(archive, [&](const Reader& reader) { reader.extract(sink, {.paths = {"b"}}); }), 2);
  EXPECT_EQ(files_below(scratch.path()).at("b/100001"), noise(400, 389));
  EXPECT_EQ(string_of(sink.bytes()).substr(400, 400), noise(400, 389));
}

TEST(SegmentBudget, StaysAsItIsUnderPassesInOrder) {
  constexpr std::size_t segments = 40;
  constexpr std::uint64_t rows = 8192;
  catalog::SegmentBudget budget{segments};

  for (std::size_t load = 0; load < 3 * segments; ++load) {
    EXPECT_EQ(budget.note_load(load % segments, rows * 450), catalog::SegmentBudget::initial_bytes);
    for (std::uint64_t row = 0; row < rows; ++row) {
      budget.note_use();
    }
  }
}

}  // namespace
}  // namespace coffret::test

#include "sdk/support/outcome.hpp"
#include "sdk/support/sources.hpp"

namespace coffret::test {
namespace {

Files named_files(const Paths& paths) {
  Files files;
  for (const std::string& path : paths) {
    files[path] = "content of " + path;
  }
  return files;
}

testing::AssertionResult selects(Access access, const Paths& all, const Selection& selection, const Paths& expected) {
  const Outcome outcome = extract_archive(archive_of(named_files(all)), access, {.paths = selection});
  if (outcome.files != named_files(expected)) {
    return testing::AssertionFailure() << "selected " << testing::PrintToString(outcome.files);
  }
  return outcome.is_clean();
}

Bytes archive_with_links() {
  return archive_by(
      [](Writer& writer) {
        const std::string content = prose(3000);
        MemorySource source{view_as_bytes(content)};
        writer.add({.path = "first", .has_hard_links = true}, source);
        writer.add_bytes("other", noise(3000));
        writer.add({.path = "second", .type = EntryType::hard_link, .link_target = "first"});
        writer.add({.path = "third", .type = EntryType::hard_link, .link_target = "first"});
      },
      {.block_bytes = 1024});
}

TEST_P(EitherAccess, PathSelectsItsEntryAndAllBelowIt) {
  const Paths all{"a/x", "a/y/z", "a.txt", "ab"};

  EXPECT_TRUE(selects(GetParam(), all, {"a"}, {"a/x", "a/y/z"}));
  EXPECT_TRUE(selects(GetParam(), all, {"./a//y/", "ab", "a/y/z"}, {"a/y/z", "ab"}));
  EXPECT_TRUE(selects(GetParam(), all, {"."}, all));
}

TEST_P(EitherAccess, PathIsAGlobOnlyIfItNamesNothing) {
  EXPECT_TRUE(selects(GetParam(), {"a.c", "d/b.c", "d/b.h"}, {"*.c"}, {"a.c", "d/b.c"}));
  EXPECT_TRUE(selects(GetParam(), {"d1/x", "d22/x", "d\u00e9/x"}, {"d?"}, {"d1/x", "d\u00e9/x"}));
  EXPECT_TRUE(selects(GetParam(), {"a1", "a[1]"}, {"a[1]"}, {"a[1]"}));
}

TEST_P(EitherAccess, PathTakesTheOtherUnicodeFormOnlyIfItsOwnIsAbsent) {
  const std::string composed = "caf\u00e9";
  const std::string decomposed = "cafe\u0301";

  EXPECT_TRUE(selects(GetParam(), {decomposed + "/x", "z"}, {composed}, {decomposed + "/x"}));
  EXPECT_TRUE(selects(GetParam(), {composed, "z"}, {decomposed}, {composed}));
  EXPECT_TRUE(selects(GetParam(), {composed, decomposed}, {composed}, {composed}));
}

TEST_P(EitherAccess, PathThatSelectsNothingIsAProblem) {
  const Outcome outcome = extract_archive(archive_of(named_files({"a"})), GetParam(), {.paths = {"b", "a", "*.c"}});

  EXPECT_TRUE(outcome.reports(ErrorCode::not_found));
  EXPECT_EQ(outcome.named(), (PathNames{"b", "*.c"}));
  EXPECT_EQ(outcome.files, named_files({"a"}));
}

TEST_P(EitherAccess, HardLinksAreExtractedWithoutTheirTarget) {
  const Outcome outcome = extract_archive(archive_with_links(), GetParam(), {.paths = {"second", "third"}});

  EXPECT_TRUE(outcome.is_clean());
  EXPECT_EQ(outcome.files, (Files{{"second", prose(3000)}, {"third", prose(3000)}}));
}

TEST_P(EitherAccess, LaterEntryWinsOverOneWithTheSamePath) {
  const Bytes archive = archive_by(
      [](Writer& writer) {
        writer.add_bytes("twice", noise(5000));
        writer.add({.path = "link", .type = EntryType::hard_link, .link_target = "twice"});
        writer.add_bytes("twice", "later");
      },
      {.block_bytes = 1024});
  const Outcome outcome = extract_archive(archive, GetParam(), {}, {.threads = 4});

  EXPECT_TRUE(outcome.is_clean());
  EXPECT_EQ(outcome.files, (Files{{"link", noise(5000)}, {"twice", "later"}}));
  EXPECT_EQ(string_of(Reader{archive}.read("twice")), "later");
  EXPECT_EQ(string_of(Reader{archive}.read("link")), noise(5000));
}

}  // namespace
}  // namespace coffret::test

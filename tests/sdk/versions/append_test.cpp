// Adding versions: what each holds, what it costs, and what an unfinished one does to the others.
#include "format/commit.hpp"
#include "sdk/support/hand_made_archive.hpp"
#include "sdk/support/sources.hpp"
#include "sdk/support/specimen.hpp"
#include "support/errors.hpp"
#include "support/scratch_directory.hpp"

#include <rapidcheck/gtest.h>

namespace coffret::test {
namespace {

/// An archive in a file, to add versions to.
class History {
 public:
  explicit History(WriterOptions given = {}) : options{std::move(given)} { options.codecs = built_codecs(); }

  void start(ByteView archive) const { scratch.write("a.cft", archive); }
  void start(const Files& files) const { start(archive_of(files, options)); }

  /// Returns the number of bytes that it adds.
  std::size_t add_by(const std::function<void(Writer&)>& change) const {
    const std::size_t before = bytes().size();
    Writer writer = Writer::append(scratch / "a.cft", options);
    change(writer);
    writer.close();
    return bytes().size() - before;
  }

  std::size_t add(const Files& files, const Paths& removed = {}) const {
    return add_by([&](Writer& writer) {
      for (const std::string& path : removed) {
        writer.remove(path);
      }
      for (const auto& [path, content] : files) {
        writer.add_bytes(path, content);
      }
    });
  }

  Bytes bytes() const { return scratch.read("a.cft"); }

  ReaderOptions reading(std::optional<std::uint32_t> version = {}, bool salvage = false) const {
    return {.threads = 1,
            .salvage = salvage,
            .version = version,
            .passphrase = options.passphrase,
            .codecs = built_codecs()};
  }

  Files files_at(std::uint32_t version) const {
    return extract_archive(bytes(), Access::file, {}, reading(version)).files;
  }
  Outcome test() const { return test_archive(bytes(), Access::file, reading()); }
  Reader open() const { return Reader{scratch / "a.cft", reading()}; }

  WriterOptions options;
  ScratchDirectory scratch;
};

WriterOptions with_every_feature() {
  return {.recovery_percent = 5, .passphrase = "p", .key_cost = {1, 8}};
}

TEST(Versions, EachHoldsWhatItWasGivenAndAllElseAsBefore) {
  const History history;
  history.start(Files{{"a", "1"}, {"d/b", "2"}, {"d/c", "3"}, {"e", "4"}});
  const Bytes first = history.bytes();
  history.add({{"a", "changed"}, {"d/bb", "new"}}, {"e"});
  history.add({}, {"d"});

  EXPECT_EQ(history.files_at(1), (Files{{"a", "1"}, {"d/b", "2"}, {"d/c", "3"}, {"e", "4"}}));
  EXPECT_EQ(history.files_at(2), (Files{{"a", "changed"}, {"d/b", "2"}, {"d/bb", "new"}, {"d/c", "3"}}));
  EXPECT_EQ(history.files_at(latest_version), (Files{{"a", "changed"}}));
  EXPECT_EQ(paths_in(history.open().at(2)), (Paths{"a", "d/b", "d/bb", "d/c"}));
  EXPECT_TRUE(std::equal(first.begin(), first.end(), history.bytes().begin()));
  EXPECT_TRUE(history.test().is_clean());
  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "versions 1 to 3", [&] { history.open().at(4); }));
}

TEST(Versions, AFileAndADirectoryTakeEachOthersPlace) {
  const History history;
  history.start(Files{{"a", "file"}, {"b/child", "below"}});
  history.add({{"a/child", "below"}, {"b", "file"}});

  EXPECT_EQ(paths_in(history.open()), (Paths{"a/child", "b"}));
}

TEST(Versions, ADirectoryEntryLeavesItsContents) {
  const History history;
  history.start(archive_by([](Writer& writer) {
    writer.add(directory_entry("d"));
    writer.add_bytes("d/child", "stays");
  }));
  history.add_by([](Writer& writer) { writer.add({.path = "d", .type = EntryType::directory, .mode = 0700}); });

  EXPECT_EQ(paths_in(history.open()), (Paths{"d", "d/child"}));
  EXPECT_EQ(history.open().find("d").value().mode, 0700U);
}

TEST(Versions, ReplacingWhatHasBeenPassedIsRefusedAndAddsNothing) {
  const History history;
  history.start(Files{{"a", "old"}, {"b", "old"}});
  const Bytes before = history.bytes();
  const auto backwards = [](Writer& writer) {
    writer.add_bytes("b", noise(600'000));
    writer.add_bytes("a", "new");
  };

  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "too late", [&] { history.add_by(backwards); }));
  EXPECT_TRUE(history.bytes() == before);

  history.add_by([&](Writer& writer) {
    writer.remove("a");
    backwards(writer);
  });
  EXPECT_EQ(paths_in(history.open()), (Paths{"b", "a"}));
}

TEST(Versions, LinksKeepTheirContentWhenTheirTargetGoesOrChanges) {
  const History history;
  const Bytes linked = archive_by([](Writer& writer) {
    writer.add_bytes("a", "old");
    writer.add(hard_link_entry("b", "a"));
    writer.add(hard_link_entry("c", "a"));
  });

  for (const Files& added : {Files{}, Files{{"a", "new"}}, Files{{"a", "old"}}}) {
    history.start(linked);
    history.add(added, {"a"});

    Files expected{{"b", "old"}, {"c", "old"}};
    expected.insert(added.begin(), added.end());
    EXPECT_EQ(history.files_at(2), expected);
    EXPECT_EQ(history.open().find("c").value().link_target, added == (Files{{"a", "old"}}) ? "a" : "b");
  }
}

TEST(Versions, ALinkKeepsToItsOwnTargetWhenALaterEntryHasThatPath) {
  const History history;
  history.start(archive_by([](Writer& writer) {
    writer.add_bytes("z", "unsorted");
    writer.add_bytes("f", "one");
    writer.add(hard_link_entry("l", "f"));
    writer.add_bytes("f", "another");
  }));
  history.add({{"f", "another"}});

  EXPECT_EQ(history.files_at(2), (Files{{"f", "another"}, {"l", "one"}, {"z", "unsorted"}}));
}

TEST(Versions, AnUnchangedEntryThatIsGivenTwiceLeavesASoundArchive) {
  const History history;
  const auto add_twice = [](Writer& writer) {
    writer.add_bytes("a", "same");
    writer.add_bytes("a", "same");
  };
  history.start(Files{{"a", "same"}});
  history.add_by(add_twice);

  EXPECT_TRUE(history.test().is_clean());
  EXPECT_EQ(history.files_at(2), (Files{{"a", "same"}}));
}

TEST(Versions, OnlyTheSegmentsThatChangeAreWrittenAgain) {
  const History history{{.block_bytes = 1024}};
  const Files files = numbered_files(7000, 16);
  history.start(files);
  const std::uint64_t catalog_bytes = history.open().info().catalog_bytes;
  ASSERT_EQ(history.open().info().catalog_segments, 4U);

  EXPECT_LT(history.add(files), 500U);
  EXPECT_LT(history.add({{"f03000", "changed"}}), catalog_bytes / 3);
  EXPECT_EQ(string_of(history.open().read("f03000")), "changed");
  EXPECT_EQ(history.open().info().entries, 7000U);
  EXPECT_TRUE(history.test().is_clean());
}

TEST(Versions, AFileOverSeveralSegmentsIsKeptRelabelledAndReadAgain) {
  const History history{{.codec = "stored", .deduplicate = false}};
  const std::string content(17 << 20, 'x');
  history.scratch.write("in/large", content);
  const auto add_tree = [&](Writer& writer) { writer.add_tree("large", {.directory = history.scratch / "in"}); };
  history.start(archive_by(add_tree, history.options));
  ASSERT_EQ(history.open().info().catalog_segments, 2U);

  EXPECT_LT(history.add_by(add_tree), 500U);
  std::filesystem::permissions(history.scratch / "in/large", std::filesystem::perms::owner_all);
  EXPECT_LT(history.add_by(add_tree), 3000U);
  history.add({{"a", "before it"}, {"z", "after it"}});

  EXPECT_EQ(history.open().find("large").value().mode, 0700U);
  EXPECT_TRUE(string_of(history.open().read("large")) == content);
}

TEST(Versions, ContentOfAnyEarlierVersionIsShared) {
  const History history;
  history.start(Files{{"a", noise(50'000)}});
  history.add({}, {"a"});

  EXPECT_LT(history.add({{"back", noise(50'000)}}), 1000U);
  EXPECT_TRUE(history.files_at(3) == (Files{{"back", noise(50'000)}}));
}

TEST(Versions, ADamagedBlockIsNeverShared) {
  const History history;
  const Files files{{"a", noise(5000)}};
  history.start(without_frame(archive_of(files), format::FrameType::block, 0));
  history.add(files);

  EXPECT_TRUE(history.files_at(2) == files);
  EXPECT_TRUE(history.test().reports(ErrorCode::damaged, "in version 1"));
  EXPECT_EQ(history.test().named(), PathNames{"a"});
}

TEST(Versions, ADictionaryIsStoredOnceAndAnotherGetsItsOwnNumber) {
  const auto tree = [](const char* text) { return Dictionary::parse_text(built_codecs().get("huffman"), text); };
  History history{{.dictionary = tree("#*a#*b*c")}};
  history.start(Files{{"1", std::string(300, 'a') + "bc"}});
  history.add({{"2", std::string(300, 'a') + "cb"}});
  history.options.dictionary = tree("#*c#*b*a");
  history.add({{"3", std::string(300, 'c') + "ab"}});

  EXPECT_EQ(std::ranges::count(frames_of(history.bytes()), format::FrameType::dictionary, &format::FrameHeader::type),
            2);
  EXPECT_EQ(history.files_at(3).size(), 3U);
  EXPECT_TRUE(history.test().is_clean());
}

TEST(Versions, AStreamGivesTheFirstUnlessOneIsChosen) {
  const History history;
  history.start(Files{{"a", "1"}});
  history.add({{"a", "2"}});

  const Outcome first = extract_archive(history.bytes(), Access::stream);
  EXPECT_EQ(first.files, (Files{{"a", "1"}}));
  EXPECT_TRUE(first.reports(ErrorCode::unsupported, "later versions follow"));
  EXPECT_EQ(extract_archive(history.bytes(), Access::stream, {}, history.reading(latest_version)).files,
            (Files{{"a", "2"}}));
}

TEST(Versions, ASecondWriterIsRefusedUntilTheFirstCloses) {
  const History history;
  history.start(Files{{"a", "1"}});
  Writer first = Writer::append(history.scratch / "a.cft");

  EXPECT_TRUE(fails_with(ErrorCode::in_use, "another writer", [&] { history.add({}); }));
  EXPECT_TRUE(fails_with(ErrorCode::in_use, "another writer", [&] {
    Writer{history.scratch / "a.cft", {.replace = true}};
  }));
  EXPECT_EQ(first.close().version, 2U);
  EXPECT_GT(history.add({}), 0U);
}

TEST(Versions, EveryCutUpToTheIndexsEndLeavesTheVersionBeforeAndRoomForTheNext) {
  for (const WriterOptions& options : {WriterOptions{}, with_every_feature()}) {
    const History history{options};
    history.start(Files{{"a", "1"}});
    const std::size_t first_bytes = history.bytes().size();
    history.add({{"b", noise(200)}});
    const Bytes whole = history.bytes();
    const format::FrameHeader index = frame_of(whole, format::FrameType::index, 2);

    for (std::size_t size = first_bytes + 1; size <= index.offset + index.frame_bytes() && !HasFailure(); size += 13) {
      SCOPED_TRACE(size);
      const ByteView cut = ByteView{whole}.first(size);
      const Outcome before = extract_archive(cut, Access::file, {}, history.reading());
      EXPECT_EQ(before.files, (Files{{"a", "1"}}));
      EXPECT_EQ(before.notices.size(), 1U);

      history.start(cut);
      history.add({{"c", "3"}});
      EXPECT_TRUE(std::equal(cut.begin(), cut.end(), history.bytes().begin()));
      EXPECT_EQ(history.files_at(2), (Files{{"a", "1"}, {"c", "3"}}));
      EXPECT_TRUE(history.test().is_clean());

      // The walk to the last commit has to get over the gap.
      const Bytes with_tail = spliced(history.bytes(), history.bytes().size(), history.bytes().size(), "tail");
      EXPECT_EQ(paths_in(Reader{with_tail, history.reading()}), (Paths{"a", "c"}));
      EXPECT_TRUE(test_archive(history.bytes(), Access::file, history.reading({}, true)).is_clean());
    }
  }
}

TEST(Versions, EveryFlippedByteIsFoundInEveryVersionAndInAGap) {
  const History history;
  history.start(Files{{"a", "only in the first"}});
  history.add({{"b", "never committed"}});
  const Bytes whole = history.bytes();
  history.start(ByteView{whole}.first(whole.size() - 130));
  history.add({{"a", "second"}});
  history.add({{"c", "third"}});

  const Bytes archive = history.bytes();
  for (std::size_t position = 0; position < archive.size(); ++position) {
    ASSERT_TRUE(test_archive(flipped(archive, position), Access::file).reports(ErrorCode::damaged)) << position;
  }
}

TEST(Versions, SalvageGivesTheLastIndexAndWhatFollowsIt) {
  const History history;
  history.start(Files{{"a", "1"}, {"gone", "1"}});
  history.add({{"b", "2"}}, {"gone"});
  history.add({{"a", "3"}});
  const Bytes archive = history.bytes();
  const auto salvaged = [&](ByteView damaged, std::optional<std::uint32_t> version) {
    return extract_archive(damaged, Access::file, {}, history.reading(version, true)).files;
  };

  const Bytes headless = spliced(archive, 0, 50);
  EXPECT_EQ(salvaged(headless, {}), (Files{{"a", "3"}, {"b", "2"}}));
  EXPECT_EQ(salvaged(headless, 1), (Files{{"a", "1"}, {"gone", "1"}}));
  EXPECT_EQ(salvaged(ByteView{archive}.first(frame_of(archive, format::FrameType::index, 3).offset), {}),
            (Files{{"a", "3"}, {"b", "2"}}));
}

TEST(Versions, ADamagedCommitCostsNoOtherVersion) {
  const History history;
  history.start(Files{{"a", "1"}});
  history.add({{"a", "2"}});
  history.add({{"a", "3"}});
  history.start(without_frame(history.bytes(), format::FrameType::commit, 2));

  EXPECT_EQ(history.files_at(1), (Files{{"a", "1"}}));
  EXPECT_EQ(history.files_at(3), (Files{{"a", "3"}}));
  EXPECT_EQ(extract_archive(history.bytes(), Access::file, {}, history.reading(2, true)).files, (Files{{"a", "2"}}));
}

TEST(Versions, ADamagedLastCommitDoesNotPassForAnUnfinishedAdd) {
  const History history;
  history.start(Files{{"a", "1"}});
  history.add({{"a", "2"}});
  const Bytes archive = history.bytes();

  for (const std::size_t from_end : {1, 4, 50, 100}) {
    history.start(spliced(archive, archive.size() - from_end, archive.size() - from_end + 1, "?"));
    EXPECT_TRUE(fails_with(ErrorCode::damaged, "version 2", [&] { history.open(); })) << from_end;
    EXPECT_TRUE(fails_with(ErrorCode::damaged, "version 2", [&] { history.add({}); }));
    EXPECT_EQ(history.files_at(1), (Files{{"a", "1"}}));
  }
}

TEST(Versions, AnyPartOfACommitShowsThatItsVersionWasFinished) {
  const History history;
  history.start(Files{{"a", "1"}});
  history.add({{"a", "2"}});
  const Bytes whole = history.bytes();

  for (std::size_t size = frames_of(whole).back().offset + 1; size < whole.size(); ++size) {
    SCOPED_TRACE(size);
    history.start(ByteView{whole}.first(size));
    EXPECT_TRUE(fails_with(ErrorCode::damaged, "what follows version 1", [&] { history.open(); }));
    EXPECT_TRUE(fails_with(ErrorCode::damaged, "what follows version 1", [&] { history.add({}); }));
    EXPECT_FALSE(extract_archive(history.bytes(), Access::stream).is_clean());
    EXPECT_EQ(history.files_at(1), (Files{{"a", "1"}}));
  }
}

TEST(Versions, ACutInTheLastParityIsDamageButAStopBeforeTheCommitIsNot) {
  const History history{{.recovery_percent = 5}};
  history.start(Files{{"a", "1"}});
  history.add({{"a", "2"}});
  const Bytes whole = history.bytes();
  const std::size_t commit_offset = frames_of(whole).back().offset;

  history.start(ByteView{whole}.first(commit_offset - 1000));
  const Outcome outcome = extract_archive(history.bytes(), Access::file);
  EXPECT_EQ(outcome.files, (Files{{"a", "2"}}));
  EXPECT_TRUE(outcome.reports(ErrorCode::damaged));
  EXPECT_TRUE(fails_with(ErrorCode::damaged, "version 2", [&] { history.add({}); }));

  history.start(ByteView{whole}.first(commit_offset));
  history.add({{"b", "3"}});
  EXPECT_EQ(history.files_at(2), (Files{{"a", "1"}, {"b", "3"}}));
}

TEST(Versions, TwoInterruptedAddsInARowLeaveRoomForAThird) {
  const History history;
  history.start(Files{{"a", "1"}});
  for (const char* content : {"2", "3"}) {
    history.add({{"a", content}});
    const Bytes whole = history.bytes();
    history.start(ByteView{whole}.first(whole.size() - format::Commit::frame_bytes(false)));
    EXPECT_EQ(history.files_at(latest_version), (Files{{"a", "1"}}));
  }

  history.add({{"a", "4"}});
  EXPECT_EQ(history.files_at(2), (Files{{"a", "4"}}));
}

TEST(Versions, AnAddThatStopsInsideAStoredArchiveIsOnlyUnfinished) {
  const std::string inner = string_of(archive_of({{"inner", noise(300)}}));
  const History history{{.codec = "stored"}};
  history.start(Files{{"a", "1"}});
  history.add({{"inner.cft", inner}, {"z", "after it"}});

  const Bytes whole = history.bytes();
  const ByteView cut = ByteView{whole}.first(string_of(whole).find(inner) + inner.size());
  EXPECT_TRUE(extract_archive(cut, Access::file).is_clean());
  EXPECT_TRUE(extract_archive(cut, Access::stream).is_clean());
}

TEST(Versions, ACopyThatBeganAnewAfterAnEarlierVersionGivesTheLast) {
  const History history;
  history.start(Files{{"a", "1"}});
  const Bytes first = history.bytes();
  history.add({{"a", "2"}});

  const Bytes both = spliced(first, first.size(), first.size(), string_of(history.bytes()));
  const Outcome outcome = extract_archive(both, Access::file);
  EXPECT_EQ(outcome.files, (Files{{"a", "2"}}));
  EXPECT_TRUE(outcome.advises(Remedy::repair));
  EXPECT_TRUE(extract_archive(both, Access::stream).advises(Remedy::repair_or_read_version));
}

TEST(Versions, TestNamesAFileOnceForAllTheVersionsThatHaveLostIt) {
  const History history{{.solid = false}};
  history.start(Files{{"kept", noise(500, 1)}, {"replaced", noise(500, 2)}});
  for (int number = 2; number <= 6; ++number) {
    history.add({{number == 4 ? "replaced" : "other", noise(500, 10 + number)}});
  }
  history.start(
      without_frame(without_frame(history.bytes(), format::FrameType::block, 0), format::FrameType::block, 1));

  const Outcome outcome = history.test();
  ASSERT_EQ(outcome.problems.size(), 2U) << outcome.transcript();
  EXPECT_EQ(outcome.named(), (PathNames{"kept", "replaced"}));
  EXPECT_TRUE(outcome.reports(ErrorCode::damaged, "in versions 1 to 6: block 0"));
  EXPECT_TRUE(outcome.reports(ErrorCode::damaged, "in versions 1 to 3: block 1"));
}

RC_GTEST_PROP(Versions, AgreeWithAModelOfTheirChanges, ()) {
  const History history{{.block_bytes = 1024, .deduplicate = *rc::gen::arbitrary<bool>()}};
  const auto some_files = [] {
    const auto path = rc::gen::element<std::string>("a", "b/x", "b/y", "c", "d/e/f", "g");
    const auto content =
        rc::gen::map(rc::gen::resize(100, rc::gen::inRange(0, 4)), [](int kind) { return noise(600 * kind, kind); });
    return *rc::gen::resize(3, rc::gen::container<Files>(rc::gen::resize(100, path), content));
  };

  std::vector<Files> model{some_files()};
  history.start(model[0]);
  while (model.size() < 3) {
    Files next = model.back();
    Paths removed;
    for (const auto& [path, content] : some_files()) {
      if (next.erase(path) > 0) {
        removed.push_back(path);
      }
    }

    Files added = some_files();
    history.add(added, removed);
    added.merge(next);
    model.push_back(added);
  }

  for (std::uint32_t version = 1; version <= model.size(); ++version) {
    RC_ASSERT(history.files_at(version) == model[version - 1]);
  }
  RC_ASSERT(paths_in(history.open()).size() == model.back().size());
}

}  // namespace
}  // namespace coffret::test

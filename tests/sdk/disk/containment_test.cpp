// No archive leads a write, a change of attributes or a link outside the destination.
#include "sdk/support/hand_made_archive.hpp"
#include "sdk/support/outcome.hpp"
#include "support/scratch_directory.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include <random>

namespace coffret::test {
namespace {

namespace fs = std::filesystem;

/// A destination and its neighbours. Every path that these tests aim at lies in the scratch directory.
class Neighbourhood {
 public:
  Neighbourhood() { fs::create_directory(destination); }

  /// Fails the test if anything but the destination has changed.
  Outcome extract(const std::vector<Entry>& entries, Access access, const ExtractOptions& options,
                  unsigned threads = 1) {
    HandMadeArchive made;
    for (Entry entry : entries) {
      entry.mode = 0777;
      entry.owner = Owner{1234, 1234};
      entry.has_hard_links = true;
      made.add(entry, "planted");
    }

    const Files before = surroundings();
    const PathNames names_before = names_of_victim();
    const auto job = [&](const Reader& reader) { return reader.extract(destination, options); };
    Outcome outcome = read_archive(made.finish(), access, job, {.threads = threads, .codecs = built_codecs()});

    EXPECT_EQ(surroundings(), before);
    for (const std::string& name : names_of_victim()) {
      EXPECT_TRUE(names_before.contains(name)) << name;
    }
    outcome.files = files_below(destination);
    return outcome;
  }

  const ScratchDirectory scratch;
  const fs::path victim = scratch.write("up/outside/victim", "precious");
  const fs::path outside = victim.parent_path();
  const fs::path destination = scratch / "up/destination";

 private:
  Files surroundings() const {
    Files states{{"content", string_of(scratch.read("up/outside/victim"))}};
    for (fs::recursive_directory_iterator found{scratch.path()}; found != fs::end(found); ++found) {
      struct stat status {};
      if (found->path() == destination) {
        found.disable_recursion_pending();
      } else if (lstat(found->path().c_str(), &status) == 0) {
        states[found->path()] =
            fmt::format("inode {}, mode {:o}, owner {}:{}, time {}.{}, attributes {}", status.st_ino, status.st_mode,
                        status.st_uid, status.st_gid, status.st_mtim.tv_sec, status.st_mtim.tv_nsec,
                        llistxattr(found->path().c_str(), nullptr, 0));
      }
    }
    return states;
  }

  PathNames names_of_victim() const {
    PathNames names;
    for (const fs::directory_entry& found : fs::recursive_directory_iterator{destination}) {
      if (!found.is_symlink() && found.is_regular_file() && fs::equivalent(found, victim)) {
        names.insert(found.path());
      }
    }
    return names;
  }
};

std::vector<Entry> every_type_at(const std::string& path) {
  return {{.path = path, .attributes = {{"user.mark", "x"}}},
          directory_entry(path),
          symlink_entry(path, "ok"),
          hard_link_entry(path, "ok"),
          {.path = path, .type = EntryType::fifo}};
}

TEST_P(EitherAccess, UnsafePathIsNamedAndLeftOutWhateverItsType) {
  Neighbourhood place;
  const Paths unsafe{place.victim,  place.outside / "new",
                     place.outside, "../outside/victim",
                     "../new",      "../../new",
                     "a/../../new", "a/../b",
                     "a/..",        "..",
                     ".",           "./a",
                     "a/./b",       "a//b",
                     "a/",          ""};

  for (const std::string& path : unsafe) {
    for (const unsigned stripped : {0U, 1U}) {
      std::vector<Entry> entries = every_type_at(path);
      entries.insert(entries.begin(), {"ok"});
      const Outcome outcome =
          place.extract(entries, GetParam(), {.strip_components = stripped, .if_exists = IfExists::overwrite});

      EXPECT_TRUE(outcome.reports(ErrorCode::damaged, "the path is refused")) << path;
      EXPECT_EQ(outcome.problems.size(), 5U) << path;
      EXPECT_EQ(outcome.files, (Files{{"ok", "planted"}})) << path;
    }
  }
}

TEST_P(EitherAccess, UnsafePathIsListedAndFailsATest) {
  const Bytes archive = HandMadeArchive{}.add({"../a"}, "text").finish();

  EXPECT_EQ(paths_in(Reader{archive}), Paths{"../a"});
  EXPECT_EQ(test_archive(archive, GetParam()).named(), PathNames{"../a"});
}

TEST_P(EitherAccess, NoEntryGoesThroughASymlink) {
  for (const bool is_from_archive : {false, true}) {
    for (const char* path : {"d/way/victim", "d/way/new", "d/way/new/deeper"}) {
      Neighbourhood place;
      std::vector<Entry> entries = every_type_at(path);
      entries.insert(entries.begin(), {"ok"});
      if (is_from_archive) {
        entries.insert(entries.begin(), symlink_entry("d/way", "../../outside"));
      } else {
        fs::create_directory(place.destination / "d");
        fs::create_symlink(place.outside, place.destination / "d/way");
      }

      const Outcome outcome = place.extract(entries, GetParam(), {.if_exists = IfExists::overwrite});
      EXPECT_TRUE(outcome.reports(ErrorCode::unsafe_path, "leads through the symlink \"d/way\""));
      EXPECT_EQ(outcome.problems.size(), 5U);
    }
  }
}

TEST_P(EitherAccess, OverwritingReplacesALinkAndSparesWhatItLeadsTo) {
  for (const Entry& entry : every_type_at("x")) {
    for (const std::string target : {"victim", "absent", ".", "hard"}) {
      Neighbourhood place;
      if (target == "hard") {
        fs::create_hard_link(place.victim, place.destination / "x");
      } else {
        fs::create_symlink(place.outside / target, place.destination / "x");
      }

      const Outcome outcome = place.extract({{"ok"}, entry}, GetParam(), {.if_exists = IfExists::overwrite});
      EXPECT_FALSE(outcome.reports(ErrorCode::already_exists));
      EXPECT_EQ(fs::hard_link_count(place.victim), 1U);
      EXPECT_EQ(fs::is_symlink(place.destination / "x"), entry.type == EntryType::symlink);
    }
  }
}

TEST_P(EitherAccess, HardLinkReachesNothingThatTheArchiveDidNotMake) {
  Neighbourhood place;
  fs::create_symlink(place.outside, place.destination / "way");
  fs::create_hard_link(place.victim, place.destination / "old");

  for (const std::string& target : Paths{place.victim, "../outside/victim", "way/victim", "old"}) {
    EXPECT_EQ(place.extract({hard_link_entry("x", target)}, GetParam(), {}).named(), PathNames{"x"}) << target;
    EXPECT_FALSE(fs::exists(place.destination / "x"));
  }
}

TEST_P(EitherAccess, HardLinkToADirectoryIsDamage) {
  Neighbourhood place;
  const Outcome outcome = place.extract({directory_entry("d"), hard_link_entry("h", "d")}, GetParam(), {});

  EXPECT_TRUE(outcome.reports(ErrorCode::damaged, "no earlier file"));
  EXPECT_FALSE(fs::exists(place.destination / "h"));
}

TEST_P(EitherAccess, HardLinkToASymlinkIsASymlink) {
  Neighbourhood place;

  EXPECT_TRUE(place.extract({symlink_entry("s", place.victim), hard_link_entry("h", "s")}, GetParam(), {}).is_clean());
  EXPECT_EQ(fs::read_symlink(place.destination / "h"), place.victim);
}

TEST_P(EitherAccess, DirectoryThatASymlinkReplacesIsNotSealedThroughIt) {
  Neighbourhood place;
  const Outcome outcome = place.extract({directory_entry("x"), symlink_entry("x", place.outside)}, GetParam(), {});

  EXPECT_TRUE(outcome.is_clean());
  EXPECT_EQ(fs::read_symlink(place.destination / "x"), place.outside);
}

/// Few names, so that entries keep meeting each other and what was there before.
class RandomAttack {
 public:
  explicit RandomAttack(std::uint64_t seed) : random_{seed} {}

  void run() {
    for (const char* name : {"x", "y"}) {
      plant(place_.destination / name);
    }

    std::vector<Entry> entries;
    for (std::uint64_t left = 2 + random_() % 7; left > 0; --left) {
      entries.push_back(draw_entry());
    }

    ExtractOptions options{
        .strip_components = random_() % 4 == 0 ? 1U : 0U,
        .if_exists = random_() % 2 == 0 ? IfExists::overwrite : static_cast<IfExists>(random_() % 2)};
    if (random_() % 4 == 0) {
      options.paths = {"y"};
    }
    place_.extract(entries, random_() % 2 == 0 ? Access::file : Access::stream, options, random_() % 2 == 0 ? 1U : 3U);
  }

 private:
  std::string one_of(const Paths& choices) { return choices[random_() % choices.size()]; }
  std::string draw_path() { return one_of({"x", "x", "y", "y", "x/victim", "y/victim", "x/y", "y/x", "x/y/victim"}); }

  std::string draw_target() {
    return one_of({place_.outside, place_.victim, place_.outside / "new", "../outside", "..", "x", "y", "."});
  }

  void plant(const fs::path& path) {
    if (const std::uint64_t kind = random_() % 6; kind == 0) {
      fs::create_symlink(draw_target(), path);
    } else if (kind == 1) {
      fs::create_hard_link(place_.victim, path);
    } else if (kind == 2) {
      fs::create_directory(path);
      fs::create_hard_link(place_.victim, path / "victim");
    }
  }

  Entry draw_entry() {
    Entry entry = every_type_at(draw_path())[random_() % 5];
    if (entry.type == EntryType::symlink) {
      entry.link_target = draw_target();
    } else if (entry.type == EntryType::hard_link) {
      entry.link_target = draw_path();
    }
    return entry;
  }

  std::mt19937_64 random_;
  Neighbourhood place_;
};

TEST(Containment, HoldsForAnyMixOfLinksInTheArchiveAndTheDestination) {
  for (std::uint64_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    RandomAttack{seed}.run();
  }
}

}  // namespace
}  // namespace coffret::test

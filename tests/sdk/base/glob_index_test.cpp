#include "base/glob_index.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>
#include <set>

namespace coffret::test {
namespace {

std::set<std::size_t> candidates_for(GlobIndex& index, const std::string& path) {
  std::set<std::size_t> found;
  index.for_each_candidate(path, [&found](std::size_t glob) {
    found.insert(glob);
    return true;
  });
  return found;
}

TEST(GlobIndex, OffersEveryGlobThatFnmatchAccepts) {
  std::mt19937 random{1};  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  const auto text_from = [&random](const std::vector<std::string>& pieces) {
    std::string text;
    for (std::size_t left = 1 + random() % 6; left > 0; --left) {
      text += pieces[random() % pieces.size()];
    }
    return text;
  };

  std::vector<Glob> globs;
  while (globs.size() < 1500) {
    globs.emplace_back(text_from({"a", "b", "/", "*", "?", "[", "]", "!", "\\", "[ab]", "[[:alpha:]]", "\u00e9"}));
  }
  GlobIndex index{globs};

  std::size_t match_count = 0;
  for (int round = 0; round < 150; ++round) {
    const std::string path = text_from({"a", "b", "ab", "/", "[", "]", "!", "*", "\\", "e\u0301"});
    const std::set<std::size_t> offered = candidates_for(index, path);
    for (std::size_t glob = 0; glob < globs.size(); ++glob) {
      const bool matches = globs[glob].matches_anywhere(path);
      match_count += matches ? 1 : 0;
      ASSERT_TRUE(!matches || offered.contains(glob)) << path << " and glob " << glob;
    }
  }
  EXPECT_GT(match_count, 1000U);
}

TEST(GlobIndex, OffersOnlyTheGlobsWhoseOwnTextIsInThePath) {
  std::vector<Glob> globs;
  for (int number = 100; number < 400; ++number) {
    globs.emplace_back(fmt::format("name{}", number));
    globs.emplace_back(fmt::format("dir{}/*", number));
    globs.emplace_back(fmt::format("a/long/shared/start/*.ext{}", number));
  }
  GlobIndex index{globs};

  EXPECT_EQ(candidates_for(index, "a/long/shared/start/dir100/name101.ext102"), (std::set<std::size_t>{1, 3, 8}));
}

TEST(GlobIndex, DropsAGlobThatIsTurnedDown) {
  GlobIndex index{{Glob{"a*"}, Glob{"*"}, Glob{"*a"}}};
  index.for_each_candidate("a", [](std::size_t glob) { return glob == 2; });

  EXPECT_EQ(candidates_for(index, "a"), std::set<std::size_t>{2});
}

}  // namespace
}  // namespace coffret::test

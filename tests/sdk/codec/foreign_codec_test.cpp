// Archives that need a stranger's plugin, which may be missing, old or faulty.
#include "sdk/support/outcome.hpp"
#include "sdk/support/pairs_codec.hpp"
#include "support/errors.hpp"

namespace coffret::test {
namespace {

/// The codec declines "b", which is therefore stored.
Files partly_paired_files() {
  return {{"a", in_pairs("first file")}, {"b", "plain"}, {"c", in_pairs("third file")}};
}

template <PairsBuild Build>
Bytes partly_paired_archive() {
  return archive_of(partly_paired_files(), {.codec = "pairs", .solid = false, .codecs = codecs_with_pairs<Build>()});
}

TEST(FaultyPlugin, IsCaughtWhileTheOriginalStillExists) {
  EXPECT_TRUE(fails_with(ErrorCode::codec_failed, "\"pairs\" does not decode what it encoded",
                         partly_paired_archive<PairsBuild::decodes_wrongly>));
}

TEST_P(EitherAccess, FaultyPluginIsToldFromDamageAndItsBytesAreNotUsed) {
  const Outcome outcome = extract_archive(partly_paired_archive<PairsBuild::sound>(), GetParam(), {},
                                          {.codecs = codecs_with_pairs<PairsBuild::decodes_wrongly>()});

  EXPECT_TRUE(outcome.reports(ErrorCode::codec_failed, "plugin is faulty"));
  EXPECT_EQ(outcome.named(), (PathNames{"a", "c"}));
  EXPECT_EQ(outcome.files, (Files{{"b", "plain"}}));
}

TEST_P(EitherAccess, MissingPluginIsNamedAfterAllElseIsExtracted) {
  const Outcome outcome = extract_archive(partly_paired_archive<PairsBuild::sound>(), GetParam(), {},
                                          {.name = "photos.cft", .codecs = built_codecs()});
  const std::string message = outcome.error.value().what();

  EXPECT_EQ(outcome.files, (Files{{"b", "plain"}}));
  EXPECT_EQ(outcome.error->code(), ErrorCode::missing_codec);
  EXPECT_TRUE(message.starts_with(
      "photos.cft: 2 files need the codec \"pairs\" (id 6f1c9a40d2e37b55), which is not installed\n  searched: "))
      << message;
  EXPECT_TRUE(message.ends_with("coffret/plugins"));
  EXPECT_EQ(outcome.error->remedy().action, Remedy::add_plugin_directory);
}

TEST(MissingPlugin, IsNotNeededToListOrToReadOtherFiles) {
  const Bytes archive = partly_paired_archive<PairsBuild::sound>();
  const Reader reader{archive, quick_reading()};

  EXPECT_EQ(paths_in(reader), (Paths{"a", "b", "c"}));
  EXPECT_EQ(string_of(reader.read("b")), "plain");
  EXPECT_TRUE(fails_with(ErrorCode::missing_codec, "a: block 0 needs the codec \"pairs\"", [&] { reader.read("a"); }));
}

TEST(PluginRevision, ReadsOlderBlocksButNotNewerOnes) {
  const Outcome older = extract_archive(partly_paired_archive<PairsBuild::sound>(), Access::file, {},
                                        {.codecs = codecs_with_pairs<PairsBuild::second_revision>()});
  const Outcome newer =
      test_archive(partly_paired_archive<PairsBuild::second_revision>(), Access::file, {.codecs = codecs_with_pairs()});

  EXPECT_EQ(older.files, partly_paired_files());
  EXPECT_TRUE(newer.reports(ErrorCode::missing_codec, "2 files need revision 2 of the codec \"pairs\""));
}

}  // namespace
}  // namespace coffret::test

#include <coffret/io.hpp>

#include "sdk/support/archives.hpp"
#include "support/errors.hpp"
#include "support/scratch_directory.hpp"

namespace coffret::test {
namespace {

namespace fs = std::filesystem;

class FileSinkOnDisk : public testing::Test {
 protected:
  Files files() const { return files_below(scratch.path()); }

  static void write_new(const fs::path& target, bool replace) {
    FileSink sink{target, replace};
    sink.write(view_as_bytes("new"));
    sink.finish();
  }

  ScratchDirectory scratch;
  fs::path path = scratch / "out";
};

TEST_F(FileSinkOnDisk, TakesItsNameOnlyWhenFinished) {
  FileSink sink{path};
  sink.write(view_as_bytes("new"));
  EXPECT_FALSE(fs::exists(path));

  sink.finish();
  EXPECT_EQ(files(), (Files{{"out", "new"}}));
}

TEST_F(FileSinkOnDisk, LeavesNothingBehindWhenAbandoned) {
  FileSink{path}.write(view_as_bytes("new"));
  Writer{path}.add_bytes("large", noise(300'000));

  EXPECT_TRUE(fs::is_empty(scratch.path()));
}

TEST_F(FileSinkOnDisk, KeepsTheOldFileUntilTheNewOneIsWhole) {
  scratch.write("out", "old");
  EXPECT_TRUE(fails_with(ErrorCode::already_exists, "exists", [&] { write_new(path, false); }));
  FileSink{path, true}.write(view_as_bytes("abandoned"));
  EXPECT_EQ(files(), (Files{{"out", "old"}}));

  write_new(path, true);
  EXPECT_EQ(files(), (Files{{"out", "new"}}));
}

TEST_F(FileSinkOnDisk, DoesNotReplaceAFileThatAppearedMeanwhile) {
  FileSink sink{path};
  scratch.write("out", "rival");

  EXPECT_TRUE(fails_with(ErrorCode::already_exists, "exists", [&] { sink.finish(); }));
  EXPECT_EQ(files(), (Files{{"out", "rival"}}));
}

TEST_F(FileSinkOnDisk, KeepsTheModeOfWhatItReplacesAndASymlinkToIt) {
  fs::permissions(scratch.write("real", "old"), fs::perms{0640});
  fs::create_symlink("real", path);
  write_new(path, true);

  EXPECT_EQ(files(), (Files{{"real", "new"}}));
  EXPECT_EQ(fs::status(path).permissions(), fs::perms{0640});
}

TEST_F(FileSinkOnDisk, SaysWhyItCannotStart) {
  EXPECT_TRUE(fails_with(ErrorCode::system, "Is a directory", [&] { write_new(scratch.path(), true); }));
  EXPECT_TRUE(fails_with(ErrorCode::system, "No such file", [&] { write_new(path / "below", false); }));
}

}  // namespace
}  // namespace coffret::test

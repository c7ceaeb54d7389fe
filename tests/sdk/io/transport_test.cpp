// The same archive through each kind of source and sink.
#include "os/descriptor.hpp"
#include "sdk/support/outcome.hpp"
#include "sdk/support/sources.hpp"
#include "support/errors.hpp"
#include "support/scratch_directory.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <future>

namespace coffret::test {
namespace {

class Transport : public testing::Test {
 protected:
  void write_files(Writer writer) const {
    for (const auto& [path, content] : files) {
      writer.add_bytes(path, content);
    }
    writer.close();
  }

  Files extracted_by(const Reader& reader) const {
    reader.extract(scratch / "out");
    return files_below(scratch / "out");
  }

  const Files files{{"dir/prose", prose(9000)}, {"empty", ""}, {"noise", noise(70'000)}};
  const WriterOptions options{.block_bytes = 4096};
  const Bytes archive = archive_of(files, options);
  ScratchDirectory scratch;
};

TEST_F(Transport, WritesTheSameBytesToAFileAsToMemory) {
  write_files(Writer{scratch / "a.cft", options});

  EXPECT_TRUE(scratch.read("a.cft") == archive);
  EXPECT_EQ(extracted_by(Reader{scratch / "a.cft"}), files);
}

TEST_F(Transport, KeepsTheBytesThatAreMovedIntoIt) {
  Bytes moved = archive;
  const Reader reader{std::move(moved)};
  moved.assign(archive.size(), 0);

  EXPECT_EQ(extracted_by(reader), files);
}

TEST_F(Transport, FinishesTheCallersSinkOnClose) {
  WatchedSink sink;
  write_files(Writer{sink, options});

  EXPECT_EQ(extracted_by(Reader{view_as_bytes(sink.received)}), files);
  EXPECT_TRUE(sink.is_finished);
}

TEST_F(Transport, PassesThroughAPipeThatDoesNotBlock) {
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe2(ends.data(), O_NONBLOCK), 0);
  const os::Descriptor reading_end{ends[0]};

  auto writing = std::async(std::launch::async, [&] {
    const os::Descriptor writing_end{ends[1]};
    DescriptorSink sink{writing_end.get()};
    write_files(Writer{sink, options});
  });

  EXPECT_EQ(extracted_by(Reader::from_descriptor(reading_end.get())), files);
  writing.get();
}

TEST_F(Transport, PassesThroughANamedPipe) {
  ASSERT_EQ(mkfifo((scratch / "fifo").c_str(), 0600), 0);
  auto writing = std::async(std::launch::async, [&] { write_files(Writer{scratch / "fifo", options}); });

  EXPECT_EQ(extracted_by(Reader{scratch / "fifo"}), files);
  writing.get();
}

TEST_F(Transport, ReadsADescriptorFromWhereItStands) {
  const os::Descriptor file{open(scratch.write("a.sh", "stub" + string_of(archive)).c_str(), O_RDONLY)};
  lseek(file.get(), 4, SEEK_SET);

  EXPECT_EQ(extracted_by(Reader::from_descriptor(file.get())), files);
}

TEST_F(Transport, ReadsAStreamACoupleOfBytesAtATime) {
  TricklingSource stream{archive, 2};
  EXPECT_EQ(extracted_by(Reader{stream}), files);
}

TEST_F(Transport, ReadsTheCallersRandomAccessSourceWithinItsSize) {
  const WatchedFile source{archive, [&](auto offset, auto size) { EXPECT_LE(offset + size, archive.size()); }};
  EXPECT_EQ(extracted_by(Reader{source}), files);
}

TEST_F(Transport, AllowsOnePassOverAStream) {
  TricklingSource stream{archive, 1000};
  const Reader reader{stream};

  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "no random access", [&] { reader.find("empty"); }));
  EXPECT_EQ(reader.info().archive_bytes, archive.size());
  EXPECT_TRUE(fails_with(ErrorCode::invalid_argument, "only once", [&] { reader.test(); }));
}

TEST_F(Transport, ReadsASpooledStreamLikeAFile) {
  TricklingSource stream{archive, 1000};
  const Reader reader{stream, {.spool = true}};

  EXPECT_EQ(string_of(reader.read("dir/prose")), files.at("dir/prose"));
  EXPECT_EQ(extracted_by(reader), files);
}

TEST_F(Transport, NamesAFileThatCannotBeRead) {
  const auto opening = [](const std::filesystem::path& path) { return [path] { Reader{path}; }; };

  EXPECT_TRUE(fails_with(ErrorCode::system, "gone.cft: cannot open: No such file", opening(scratch / "gone.cft")));
  EXPECT_TRUE(fails_with(ErrorCode::system, "Is a directory", opening(scratch.path())));
  EXPECT_TRUE(fails_with(ErrorCode::not_an_archive, "a.txt: not a Coffret", opening(scratch.write("a.txt", "text"))));
  EXPECT_TRUE(fails_with(ErrorCode::not_an_archive, "it is empty", opening(scratch.write("empty", ""))));
}

}  // namespace
}  // namespace coffret::test

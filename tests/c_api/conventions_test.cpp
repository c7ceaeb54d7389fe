#include "c_api/support.hpp"

#include <cstddef>
#include <thread>

namespace coffret::test {
namespace {

TEST(Failure, GivesAPinnedCodeAMessageAndANullHandle) {
  int stale = 0;
  auto* reader = reinterpret_cast<coffret_reader*>(&stale);

  EXPECT_EQ(coffret_reader_open("no/such.cft", nullptr, &reader), 7);
  EXPECT_STREQ(coffret_last_error(), "no/such.cft: cannot open: No such file or directory");
  EXPECT_EQ(reader, nullptr);

  const std::string text(200, 'x');
  EXPECT_EQ(coffret_reader_open_memory(text.data(), text.size(), nullptr, &reader), 2);
}

TEST(Failure, KeepsOneMessageForEachThread) {
  coffret_reader_test(nullptr, nullptr);
  std::thread{[] {
    EXPECT_STREQ(coffret_last_error(), "");
    coffret_writer_close(nullptr, nullptr);
    EXPECT_STREQ(coffret_last_error(), "the writer is null");
  }}.join();
  EXPECT_STREQ(coffret_last_error(), "the reader is null");
}

TEST(Arguments, ThatAreMissingAreRefused) {
  CReader reader;
  CWriter writer;
  const coffret_sink without_write{.struct_size = sizeof without_write};

  EXPECT_EQ(coffret_reader_open(nullptr, nullptr, reader.out()), COFFRET_ERROR_INVALID_ARGUMENT);
  EXPECT_EQ(coffret_reader_open("a.cft", nullptr, nullptr), COFFRET_ERROR_INVALID_ARGUMENT);
  EXPECT_EQ(coffret_reader_open_memory(nullptr, 9, nullptr, reader.out()), COFFRET_ERROR_INVALID_ARGUMENT);
  EXPECT_EQ(coffret_writer_create_sink(&without_write, nullptr, writer.out()), COFFRET_ERROR_INVALID_ARGUMENT);
  EXPECT_STREQ(coffret_last_error(), "the sink's write is null");
}

TEST(Options, OfAnOlderCallerAreReadNoFurtherThanTheirSize) {
  const coffret_reader_options options{.struct_size = offsetof(coffret_reader_options, passphrase),
                                       .passphrase = "would be refused for a plain archive"};
  const Memory archive = two_files();
  CReader reader;
  EXPECT_OK(open(archive, reader, &options));
}

TEST(Options, OfANewerCallerServeUnlessTheyAskForSomethingUnknown) {
  struct {
    coffret_reader_options known;
    uint64_t newer;
  } options{};
  options.known.struct_size = sizeof options;
  const Memory archive = two_files();
  CReader reader;
  EXPECT_OK(open(archive, reader, &options.known));

  options.newer = 1;
  EXPECT_EQ(open(archive, reader, &options.known), COFFRET_ERROR_UNSUPPORTED);

  options.newer = 0;
  options.known.flags = 0x100;
  EXPECT_EQ(open(archive, reader, &options.known), COFFRET_ERROR_UNSUPPORTED);
}

TEST(Options, WithoutASizeAreRefused) {
  const coffret_reader_options options{};
  CReader reader;
  EXPECT_EQ(coffret_reader_open("a.cft", &options, reader.out()), COFFRET_ERROR_INVALID_ARGUMENT);
  EXPECT_TRUE(last_error_has("the struct_size of a coffret_reader_options is 0"));
}

TEST(Summary, IsFilledNoFurtherThanItsSize) {
  const Memory archive = two_files();
  CReader reader;
  coffret_summary summary{.struct_size = offsetof(coffret_summary, content_bytes), .content_bytes = 77};

  ASSERT_OK(open(archive, reader));
  ASSERT_OK(coffret_reader_test(reader, &summary));
  EXPECT_EQ(summary.entries, 2U);
  EXPECT_EQ(summary.content_bytes, 77U);
}

TEST(Callback, ThatFailsEndsTheJobWithItsOwnStatus) {
  Memory output;
  coffret_sink sink = output.sink();
  sink.write = [](void*, const uint8_t*, size_t) { return -5; };

  const Memory archive = two_files();
  CReader reader;
  ASSERT_OK(open(archive, reader));
  EXPECT_EQ(coffret_reader_extract_to_sink(reader, &sink, nullptr, nullptr), -5);
  EXPECT_STREQ(coffret_last_error(), "the callback write ended the job with status -5");
  EXPECT_FALSE(output.is_finished);
}

TEST(Callback, ThatClaimsTooManyBytesIsRefused) {
  const coffret_source source{.struct_size = sizeof source,
                              .read = [](void*, uint8_t*, size_t capacity, size_t* size) -> coffret_status {
                                *size = capacity + 1;
                                return COFFRET_OK;
                              }};
  CReader reader;
  EXPECT_EQ(coffret_reader_open_stream(&source, nullptr, reader.out()), COFFRET_ERROR_INVALID_ARGUMENT);
}

struct Heard {
  Strings paths;
  coffret_progress progress{};
  coffret_status status = COFFRET_OK;
};

TEST(Observer, HearsOfEntriesAndProgress) {
  Heard heard;
  const coffret_observer observer{.struct_size = sizeof observer,
                                  .state = &heard,
                                  .on_progress = [](void* state, const coffret_progress* progress) -> coffret_status {
                                    static_cast<Heard*>(state)->progress = *progress;
                                    return COFFRET_OK;
                                  },
                                  .on_entry = [](void* state, const char* path) -> coffret_status {
                                    static_cast<Heard*>(state)->paths.emplace_back(path);
                                    return COFFRET_OK;
                                  }};
  const coffret_writer_options writing{.struct_size = sizeof writing, .observer = &observer};
  const Memory archive = two_files("first", &writing);
  EXPECT_EQ(heard.paths, (Strings{"a", "b/c"}));
  EXPECT_EQ(heard.progress.total_content_bytes, COFFRET_UNKNOWN_SIZE);

  const coffret_reader_options reading{.struct_size = sizeof reading, .observer = &observer};
  CReader reader;
  ASSERT_OK(open(archive, reader, &reading));
  ASSERT_OK(coffret_reader_test(reader, nullptr));
  EXPECT_EQ(heard.progress.entries, 2U);
  EXPECT_EQ(heard.progress.content_bytes, 11U);
  EXPECT_EQ(heard.progress.total_content_bytes, 11U);
}

TEST(Observer, LetsAJobGoOnPastAProblemThatWouldOtherwiseFailIt) {
  Heard heard;
  const coffret_observer observer{
      .struct_size = sizeof observer,
      .state = &heard,
      .on_problem = [](void* state, const char* path, coffret_status status, const char*) -> coffret_status {
        *static_cast<Heard*>(state) = {.paths = {path}, .status = status};
        return COFFRET_OK;
      }};
  const coffret_reader_options reading{.struct_size = sizeof reading, .observer = &observer};
  const char* const paths[] = {"a", "absent", nullptr};
  const coffret_extract_options options{.struct_size = sizeof options, .paths = paths};
  const Memory archive = two_files();
  Memory output;
  const coffret_sink sink = output.sink();
  CReader reader;

  ASSERT_OK(open(archive, reader, &reading));
  ASSERT_OK(coffret_reader_extract_to_sink(reader, &sink, &options, nullptr));
  EXPECT_EQ(output.bytes, "first");
  EXPECT_EQ(heard.paths, Strings{"absent"});
  EXPECT_EQ(heard.status, COFFRET_ERROR_NOT_FOUND);

  ASSERT_OK(open(archive, reader));
  EXPECT_EQ(coffret_reader_extract_to_sink(reader, &sink, &options, nullptr), COFFRET_ERROR_NOT_FOUND);
}

TEST(Cancel, EndsTheJobsThatWatchIt) {
  Owned<coffret_cancel, coffret_cancel_free> cancel;
  ASSERT_OK(coffret_cancel_create(cancel.out()));
  const coffret_observer observer{.struct_size = sizeof observer, .cancel = cancel};
  const coffret_reader_options options{.struct_size = sizeof options, .observer = &observer};
  const Memory archive = two_files();
  CReader reader;

  ASSERT_OK(open(archive, reader, &options));
  EXPECT_OK(coffret_reader_test(reader, nullptr));
  coffret_cancel_request(cancel);
  EXPECT_EQ(coffret_reader_test(reader, nullptr), COFFRET_ERROR_CANCELLED);
}

}  // namespace
}  // namespace coffret::test

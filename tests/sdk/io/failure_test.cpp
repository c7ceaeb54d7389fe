// A failure at each read of the caller's source and each write to its sink: no hang, and no false success.
#include "sdk/support/sources.hpp"
#include "sdk/support/specimen.hpp"
#include "support/scratch_directory.hpp"

#include <atomic>

namespace coffret::test {
namespace {

/// Fails one call, with the SDK's exception or with one of the caller's own.
class Fault {
 public:
  Fault(int call, bool is_foreign) : calls_left_{call}, is_foreign_{is_foreign} {}

  Watcher watcher() {
    return [this](std::uint64_t, std::size_t) {
      if (calls_left_-- == 0) {
        is_foreign_ ? throw std::domain_error{"injected"} : throw Error{ErrorCode::system, "injected"};
      }
    };
  }

  bool has_struck() const { return calls_left_ < 0; }

 private:
  std::atomic<int> calls_left_;
  bool is_foreign_;
};

/// Runs `job` with the first call failing, then the second, and so on until it runs out of calls. Each time, the
/// job must throw that failure or report it.
void inject_at_every_call(const std::function<void(Fault&, Outcome&)>& job) {
  for (const bool is_foreign : {false, true}) {
    for (int call = 0; !testing::Test::HasFailure(); ++call) {
      SCOPED_TRACE(testing::Message{} << "call " << call << (is_foreign ? ", foreign" : ""));
      Fault fault{call, is_foreign};
      Outcome outcome;
      try {
        outcome.record([&] { job(fault, outcome); });
      } catch (const std::domain_error&) {
        continue;
      }

      if (!fault.has_struck()) {
        EXPECT_TRUE(outcome.is_clean());
        EXPECT_GT(call, 1);
        break;
      }
      EXPECT_TRUE(outcome.reports(ErrorCode::system, "injected"));
      EXPECT_FALSE(outcome.reports(ErrorCode::damaged));
    }
  }
}

void inject_at_every_read(Access access, const std::function<void(const Reader&, const Specimen&)>& job) {
  for (const Specimen& specimen : {Specimen::with_dictionary(), Specimen::with_stretches()}) {
    inject_at_every_call([&](Fault& fault, Outcome& outcome) {
      const ReaderOptions options{.threads = 3, .codecs = built_codecs(), .observer = outcome.observer()};
      const WatchedFile file{specimen.archive, fault.watcher()};
      TricklingSource stream{specimen.archive, 50, fault.watcher()};
      job(access == Access::file ? Reader{file, options} : Reader{stream, options}, specimen);
    });
  }
}

TEST_P(EitherAccess, FailedReadFailsATestWithoutBlamingTheArchive) {
  inject_at_every_read(GetParam(), [](const Reader& reader, const Specimen&) { reader.test(); });
}

TEST_P(EitherAccess, FailedReadFailsAListing) {
  inject_at_every_read(GetParam(), [](const Reader& reader, const Specimen& specimen) {
    EXPECT_EQ(paths_in(reader, {"*"}).size(), specimen.files.size());
  });
}

TEST_P(EitherAccess, FailedReadLeavesOnlyWholeFiles) {
  inject_at_every_read(GetParam(), [](const Reader& reader, const Specimen& specimen) {
    const ScratchDirectory scratch;
    try {
      reader.extract(scratch.path());
    } catch (...) {
      const Files left = files_below(scratch.path());
      EXPECT_TRUE(std::includes(specimen.files.begin(), specimen.files.end(), left.begin(), left.end()));
      throw;
    }
    EXPECT_EQ(files_below(scratch.path()), specimen.files);
  });
}

TEST_P(EitherAccess, FailedReadLeavesTheSinkUnfinished) {
  inject_at_every_read(GetParam(), [](const Reader& reader, const Specimen&) {
    WatchedSink sink;
    try {
      reader.extract(sink);
    } catch (...) {
      EXPECT_FALSE(sink.is_finished);
      throw;
    }
  });
}

TEST(FailedRead, IsNotRememberedByLookups) {
  const Specimen specimen = Specimen::with_dictionary();
  inject_at_every_call([&](Fault& fault, Outcome&) {
    const WatchedFile file{specimen.archive, fault.watcher()};
    const Reader reader{file, quick_reading()};
    try {
      reader.read("long");
    } catch (...) {
      EXPECT_EQ(string_of(reader.read("long")), specimen.files.at("long"));
      throw;
    }
  });
}

TEST(FailedRead, EndsTheSpoolingOfAStream) {
  const Bytes archive = Specimen::with_stretches().archive;
  inject_at_every_call([&](Fault& fault, Outcome&) {
    TricklingSource stream{archive, 200, fault.watcher()};
    EXPECT_EQ(paths_in(Reader{stream, {.spool = true}}).size(), 5U);
  });
}

TEST_P(EitherAccess, FailedWriteEndsAnExtractionToASink) {
  const Bytes archive = Specimen::with_stretches().archive;
  inject_at_every_call([&](Fault& fault, Outcome& outcome) {
    WatchedSink sink{fault.watcher()};
    outcome =
        read_archive(archive, GetParam(), [&](const Reader& reader) { return reader.extract(sink); }, {.threads = 3});

    EXPECT_EQ(sink.is_finished, !fault.has_struck());
    EXPECT_TRUE(std::string{"firstsecondbegun, endedlast"}.starts_with(sink.received));
  });
}

TEST(Writer, CannotBeClosedAfterAnyFailedReadOrWrite) {
  const std::string content = noise(300'000);
  inject_at_every_call([&](Fault& fault, Outcome&) {
    WatchedSink sink{fault.watcher()};
    Writer writer{sink, {.codec = "stored", .threads = 3, .block_bytes = 70'000, .codecs = built_codecs()}};
    try {
      TricklingSource source{view_as_bytes(content), 50'000, fault.watcher()};
      writer.add_bytes("before", "text");
      writer.add_stream("stream", source);
      writer.close();
    } catch (...) {
      EXPECT_ANY_THROW(writer.close());
      EXPECT_FALSE(sink.is_finished);
      throw;
    }
    EXPECT_TRUE(string_of(Reader{view_as_bytes(sink.received)}.read("stream")) == content);
  });
}

}  // namespace
}  // namespace coffret::test

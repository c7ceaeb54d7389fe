// Random sets of entries, written with random options and read back in every way.
#include "sdk/support/outcome.hpp"
#include "sdk/support/sources.hpp"
#include "support/sample_data.hpp"

#include <rapidcheck.h>

#include <random>

namespace coffret::test {
namespace {

class RandomJob {
 public:
  explicit RandomJob(std::uint64_t seed) : random_{seed} {
    const WriterOptions options{.codec = one_of({"auto", "stored", "rle", "huffman", "lzw", "zstd", "rle+huffman"}),
                                .level = 1 + static_cast<int>(below(4)),
                                .threads = 1 + static_cast<unsigned>(below(4)),
                                .block_bytes = 1024 + below(8000),
                                .solid = below(4) > 0,
                                .codecs = built_codecs()};

    const auto add_all = [this](Writer& writer) {
      for (std::uint64_t left = below(25); left > 0; --left) {
        add_entry(writer);
      }
    };
    archive = archive_by(add_all, options);
  }

  Bytes archive;
  std::vector<Entry> entries;
  Files contents;  ///< of the files and of the hard links to them
  std::string all_in_order;

 private:
  std::uint64_t below(std::uint64_t end) { return random_() % end; }
  std::string one_of(const std::vector<std::string>& choices) { return choices[below(choices.size())]; }

  Entry draw_entry() {
    const std::string directory = one_of({"", "", "d/", "d/e/", "\xff\n/", std::string(300, 'l') + "/"});
    Entry entry{.path = directory + one_of({"a", "a.b", "\u00e9", "*"}) + std::to_string(entries.size()),
                .type = below(3) > 0 ? EntryType::file : static_cast<EntryType>(1 + below(7)),
                .mode = static_cast<std::uint32_t>(below(010000)),
                .modified = {static_cast<std::int64_t>(random_()), static_cast<std::uint32_t>(below(1'000'000'000))}};

    if (below(2) == 0) {
      entry.owner = Owner{static_cast<std::uint32_t>(random_()), 7, one_of({"", "ann"}), one_of({"", "staff"})};
    }
    for (std::uint64_t left = below(3); left > 0; --left) {
      entry.attributes.push_back({"user." + std::to_string(left), noise(below(20), random_())});
    }
    return entry;
  }

  SparseContent draw_content() {
    std::deque<SparseContent::Stretch> stretches;
    for (std::uint64_t left = below(4) == 0 ? below(4) : 0; left > 0; --left) {
      stretches.push_back({noise(below(3) * below(1000), random_()), 1 + below(5000)});
    }
    stretches.push_back({string_of(mixed_bytes(below(std::uint64_t{1} << below(15)), random_()))});
    return SparseContent{stretches};
  }

  void add_entry(Writer& writer) {
    Entry entry = draw_entry();
    if (entry.type == EntryType::file || (entry.type == EntryType::hard_link && last_file_.empty())) {
      SparseContent content = draw_content();
      entry.type = EntryType::file;
      entry.has_hard_links = true;
      entry.size = (contents[entry.path] = content.filled_in()).size();
      writer.add(entry, content);
      last_file_ = entry.path;
    } else {
      complete(entry);
      writer.add(entry);
    }

    all_in_order += contents.contains(entry.path) ? contents[entry.path] : "";
    entries.push_back(entry);
  }

  void complete(Entry& entry) {
    if (entry.type == EntryType::hard_link) {
      entry.link_target = last_file_;
      contents[entry.path] = contents[last_file_];
    } else if (entry.type == EntryType::symlink) {
      entry.link_target = one_of({"/absolute", "../up", "\x01"});
    } else if (entry.type >= EntryType::character_device) {
      entry.device = {static_cast<std::uint32_t>(below(3)), static_cast<std::uint32_t>(random_())};
    }
  }

  std::mt19937_64 random_;
  std::string last_file_;
};

void check_listing_and_content(const RandomJob& job, Access access) {
  std::vector<Entry> listed;
  const auto list = [&listed](const Reader& reader) {
    for (const Entry& entry : reader.entries()) {
      listed.emplace_back(entry).locator = 0;
    }
    return ReadSummary{};
  };
  WatchedSink sink;
  const auto concatenate = [&sink](const Reader& reader) { return reader.extract(sink); };

  RC_ASSERT(static_cast<bool>(read_archive(job.archive, access, list).is_clean()));
  RC_ASSERT(static_cast<bool>(listed == job.entries));
  RC_ASSERT(static_cast<bool>(read_archive(job.archive, access, concatenate, {.threads = 3}).is_clean()));
  RC_ASSERT(static_cast<bool>(sink.received == job.all_in_order));
  RC_ASSERT(test_archive(job.archive, access).summary.entries == job.entries.size());
}

TEST(RoundTrip, KeepsAnyEntriesUnderAnyOptions) {
  EXPECT_TRUE(rc::check([](std::uint64_t seed) {
    const RandomJob job{seed};
    check_listing_and_content(job, Access::file);
    check_listing_and_content(job, Access::stream);

    const Reader reader{job.archive, quick_reading()};
    for (const auto& [path, content] : job.contents) {
      RC_ASSERT(static_cast<bool>(string_of(reader.read(path)) == content));
    }
  }));
}

}  // namespace
}  // namespace coffret::test

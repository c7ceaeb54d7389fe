// Lifelike damage, crossed with versions, parity, encryption and archives inside the archive. Whatever has happened,
// every file that comes out is right, every other one is accounted for, and silence means the last version, whole.
#include <coffret/repair.hpp>

#include "sdk/support/lifelike_damage.hpp"
#include "sdk/support/specimen.hpp"
#include "support/scratch_directory.hpp"

#include <fmt/core.h>

#include <cstdlib>

namespace coffret::test {
namespace {

/// What the archive holds besides plain files. All of these have the same paths as it has, with other contents.
enum class Nesting {
  none,
  other_sizes,
  same_sizes,  ///< so that it has each frame at the same offset, too
};

struct Backup {
  WriterOptions options;
  std::vector<Files> versions;
  std::vector<std::size_t> version_ends;
  Bytes archive;

  ReaderOptions reading(bool salvage = false) const {
    return {.threads = 1, .salvage = salvage, .passphrase = options.passphrase, .codecs = built_codecs()};
  }

  void add_version(const Files& files) {
    if (versions.empty()) {
      archive = archive_of(files, options);
    } else {
      const ScratchDirectory scratch;
      Writer writer = Writer::append(scratch.write("a.cft", archive), options);
      for (const auto& [path, content] : versions.back()) {
        if (!files.contains(path)) {
          writer.remove(path);
        }
      }
      for (const auto& [path, content] : files) {
        writer.add_bytes(path, content);
      }
      writer.close();
      archive = scratch.read("a.cft");
    }

    versions.push_back(files);
    version_ends.push_back(archive.size());
  }
};

Files files_of(std::uint64_t size_seed, std::uint64_t content_seed) {
  std::mt19937_64 sizes{size_seed};
  Files files;
  for (std::uint64_t number = 0; number < 8; ++number) {
    files[fmt::format("f{}", number)] = noise(1 + sizes() % 5000, 100 * content_seed + number);
  }
  return files;
}

Backup backup_of(std::size_t version_count, double recovery_percent, bool is_encrypted, Nesting nesting) {
  Backup backup{{.block_bytes = nesting == Nesting::same_sizes ? 65536U : 8192U,
                 .recovery_percent = recovery_percent,
                 .key_cost = {1, 8},
                 .codecs = built_codecs()}};
  const Bytes inner = archive_of(files_of(nesting == Nesting::same_sizes ? 1 : 2, 9), backup.options);
  backup.options.passphrase = is_encrypted ? std::optional{"p"} : std::nullopt;

  Files files = files_of(1, 1);
  for (std::size_t number = 1; number <= version_count; ++number) {
    if (number > 1) {
      files.erase(fmt::format("f{}", number));
      files["f0"] = noise(3000, number);
      files[fmt::format("new{}", number)] = prose(9000, number);
    }
    if (nesting != Nesting::none && number == std::min<std::size_t>(2, version_count)) {
      files["f4.cft"] = string_of(inner);
    }
    backup.add_version(files);
  }
  return backup;
}

std::vector<Backup> every_kind_of_backup() {
  std::vector<Backup> backups;
  for (const std::size_t version_count : {1, 3}) {
    for (const double recovery_percent : {0, 20}) {
      backups.push_back(backup_of(version_count, recovery_percent, true, Nesting::other_sizes));
      for (const Nesting nesting : {Nesting::none, Nesting::other_sizes, Nesting::same_sizes}) {
        backups.push_back(backup_of(version_count, recovery_percent, false, nesting));
      }
    }
  }
  return backups;
}

bool says(const Outcome& outcome, std::string_view phrase) {
  return outcome.reports(ErrorCode::damaged, phrase);
}

/// By its name, or by the range of a lost segment, or by a word on where the list of entries breaks off.
bool is_accounted_for(const std::string& path, const Outcome& outcome) {
  const auto has_it_in_range = [&path](const Problem& problem) {
    const std::string text = problem.error.what();
    const std::size_t from = text.find(" from \"");
    const std::size_t to = text.find("\" to \"");
    return text.find("the entry \"" + path + '"') != std::string::npos ||
           (to != std::string::npos && text.substr(from + 7, to - from - 7) <= path &&
            path <= text.substr(to + 6, text.size() - to - 7));
  };
  return outcome.error || outcome.named().contains(path) || std::ranges::any_of(outcome.problems, has_it_in_range) ||
         says(outcome, "lost, with their entries") || says(outcome, "has no index");
}

class Trial {
 public:
  Trial(const Backup& backup, const Damage& damage) : backup_{backup}, damage_{damage}, last_{backup.versions.back()} {}

  /// Nothing can tell a file with no frame of its own from the archive that it held.
  bool has_anything_left() const {
    return std::ranges::any_of(frames_of(backup_.archive), [this](const format::FrameHeader& frame) {
      return frame.type != format::FrameType::codec && has_bytes_of(frame, frame.frame_bytes());
    });
  }

  void check_extraction() const {
    const Outcome outcome = extract_archive(damage_.bytes, Access::file, {}, backup_.reading());
    SCOPED_TRACE("extraction" + outcome.transcript());

    const bool has_tail_warning = !outcome.notices.empty();
    if (is_an_earlier_state() || (has_tail_warning && !has_last_commit())) {
      EXPECT_TRUE(std::ranges::any_of(backup_.versions, [&](const Files& files) { return agrees(outcome, files); }));
    } else {
      EXPECT_TRUE(agrees(outcome, last_));
    }

    // The end of the last commit, once more behind it, is what a later version leaves that has lost all the rest.
    const bool seems_to_go_on = has_last_commit() && damage_.bytes.size() > backup_.archive.size() &&
                                view_as_text(damage_.bytes).starts_with(view_as_text(backup_.archive)) &&
                                says(outcome, "seems to have been version");
    EXPECT_TRUE(!is_within_reach() || outcome.files == last_ || (has_tail_warning && !has_last_commit()) ||
                seems_to_go_on);
  }

  void check_stream() const {
    const Outcome outcome = extract_archive(damage_.bytes, Access::stream, {}, backup_.reading());
    SCOPED_TRACE("stream" + outcome.transcript());

    expect_each_of_some_version(outcome.files);
    if (outcome.is_clean()) {
      EXPECT_TRUE(outcome.files == backup_.versions.front());
      EXPECT_TRUE(backup_.versions.size() == 1 || is_an_earlier_state() ||
                  (!outcome.notices.empty() && !has_last_commit()));
    }
  }

  void check_test() const {
    const Outcome outcome = test_archive(damage_.bytes, Access::file, backup_.reading());
    EXPECT_EQ(bool{outcome.is_clean()}, damage_.bytes == backup_.archive || is_an_earlier_state())
        << outcome.transcript();
  }

  Files check_salvage() const {
    const Outcome outcome = extract_archive(damage_.bytes, Access::file, {}, backup_.reading(true));
    SCOPED_TRACE("salvage" + outcome.transcript());

    const bool may_be_out_of_date = is_an_earlier_state() || says(outcome, "has no index") ||
                                    says(outcome, "truncated") || says(outcome, "after the archive's last commit");
    expect_each_of_some_version(outcome.files);
    EXPECT_TRUE(may_be_out_of_date || agrees(outcome, last_));
    EXPECT_TRUE(!is_within_reach() || outcome.files == last_);
    return outcome.files;
  }

  void check_repair(const Files& salvaged) const {
    Outcome outcome;
    MemorySink sink;
    RepairOutlook outlook = RepairOutlook::no_records;
    outcome.record([&] {
      const MemorySource source{damage_.bytes};
      const Repair repair{source,
                          {.passphrase = backup_.options.passphrase,
                           .threads = 1,
                           .codecs = built_codecs(),
                           .observer = outcome.observer()}};
      outlook = repair.outlook();

      // A new key would take a tenth of a second to make.
      if (!backup_.options.passphrase || outlook == RepairOutlook::repairable || is_within_reach()) {
        repair.write(sink);
      }
    });
    SCOPED_TRACE("repair" + outcome.transcript());

    if (outlook == RepairOutlook::repairable) {
      EXPECT_TRUE(sink.bytes() == backup_.archive ||
                  (is_earlier_state(sink.bytes()) && !outcome.notices.empty() && !has_last_commit()));
    } else if (!sink.bytes().empty()) {
      const Outcome left = extract_archive(sink.bytes(), Access::file, {}, backup_.reading());
      EXPECT_TRUE(left.files == salvaged) << left.transcript();
      EXPECT_TRUE(left.is_clean());
    }

    EXPECT_TRUE(!outcome.error || salvaged.empty());
    EXPECT_TRUE(!is_within_reach() || sink.bytes() == backup_.archive);
  }

  bool is_only_repeated = false;

 private:
  /// Whether all that came out is of this version, and all else is accounted for.
  static bool agrees(const Outcome& outcome, const Files& version) {
    const auto is_covered = [&](const auto& file) {
      return outcome.files.contains(file.first) || is_accounted_for(file.first, outcome);
    };
    return std::ranges::includes(version, outcome.files) && std::ranges::all_of(version, is_covered);
  }

  void expect_each_of_some_version(const Files& files) const {
    for (const auto& file : files) {
      const auto has_it = [&file](const Files& version) { return std::ranges::count(version, file) > 0; };
      EXPECT_TRUE(std::ranges::any_of(backup_.versions, has_it)) << file.first;
    }
  }

  bool has_bytes_of(const format::FrameHeader& frame, std::size_t size_bytes) const {
    return view_as_text(damage_.bytes).find(view_as_text(backup_.archive).substr(frame.offset, size_bytes)) !=
           std::string_view::npos;
  }

  /// Without its last commit's header, an archive may be just what an interrupted writer leaves.
  bool has_last_commit() const {
    return has_bytes_of(frames_of(backup_.archive).back(), format::FrameHeader::size_bytes);
  }

  bool is_earlier_state(const Bytes& bytes) const {
    return std::ranges::count(backup_.version_ends, bytes.size()) > 0 && bytes.size() < backup_.archive.size() &&
           std::equal(bytes.begin(), bytes.end(), backup_.archive.begin());
  }
  bool is_an_earlier_state() const { return is_earlier_state(damage_.bytes); }

  /// Every group here has at least six shards of parity, and 300 bytes take at most two shards at each of three cuts.
  bool is_within_reach() const {
    return is_only_repeated ||
           (backup_.options.recovery_percent > 0 && damage_.mishap_count == 1 && damage_.touched_bytes <= 300);
  }

  const Backup& backup_;
  const Damage& damage_;
  const Files& last_;
};

/// COFFRET_TEST_DAMAGE_SEEDS asks for a longer run.
std::uint64_t damage_seed_count() {
  const char* given = std::getenv("COFFRET_TEST_DAMAGE_SEEDS");
  return given != nullptr ? std::stoull(given) : COFFRET_SANITIZED ? 112 : 672;
}

TEST(LifelikeDamage, NeverGivesAWrongFileOrLosesOneSilently) {
  const std::vector<Backup> backups = every_kind_of_backup();

  for (std::uint64_t seed = 0; seed < damage_seed_count(); ++seed) {
    std::mt19937_64 random{seed};
    const Backup& backup = backups[seed % backups.size()];
    const Mishap first = all_mishaps[seed / backups.size() % std::size(all_mishaps)];

    Damage damage{backup.archive};
    damage.suffer(first, backup.archive.size(), random);
    while (random() % 2 == 0 && damage.mishap_count < 3) {
      damage.suffer(all_mishaps[random() % std::size(all_mishaps)], backup.archive.size() / 2, random);
    }

    SCOPED_TRACE(fmt::format("seed {}: {}", seed, damage.story));
    Trial trial{backup, damage};
    trial.is_only_repeated = first == Mishap::repeated && damage.mishap_count == 1 && damage.touched_bytes >= 80;
    if (trial.has_anything_left()) {
      trial.check_extraction();
      trial.check_stream();
      trial.check_test();
      trial.check_repair(trial.check_salvage());
    }
  }
}

}  // namespace
}  // namespace coffret::test

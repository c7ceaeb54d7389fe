// Testing an archive: every file is decoded, and every frame that no file needs is verified too.
#include <coffret/reader.hpp>

#include "catalog/path_set.hpp"
#include "extract/extraction.hpp"
#include "frames/tail.hpp"
#include "frames/version_frames.hpp"
#include "reader/reader_state.hpp"
#include "verify/earlier_losses.hpp"
#include "verify/verify_frames.hpp"

#include <algorithm>

namespace coffret {
namespace {

class DiscardingReceiver final : public extract::FileReceiver {
 public:
  void open(unsigned /*worker*/, bool /*is_one_step*/) override {}
  void write(std::uint64_t /*offset*/, ByteView /*bytes*/) override {}
  extract::Remarks finish(std::uint64_t /*size_bytes*/) override { return {}; }
};

/// Notes which blocks another traversal hands out, so that they need not be read twice.
class BlockRecorder final : public catalog::Traversal {
 public:
  explicit BlockRecorder(catalog::Traversal& traversal) : traversal_{traversal} {}

  void look_ahead(Preview preview) override { traversal_.look_ahead(std::move(preview)); }
  std::shared_ptr<const format::Segment> next_segment() override { return traversal_.next_segment(); }
  bool is_within_reach(format::BlockNumber number) const override { return traversal_.is_within_reach(number); }
  bool can_fetch_ahead() const override { return traversal_.can_fetch_ahead(); }
  std::uint64_t held_bytes() const override { return traversal_.held_bytes(); }
  bool free_memory() override { return traversal_.free_memory(); }
  void keep_for_links(const format::Piece& /*piece*/) override {}
  void forget_for_links(const std::string& /*path*/) override {}

  format::Piece link_target(const Entry& link, std::uint64_t start_bytes) override {
    return traversal_.link_target(link, start_bytes);
  }

  blocks::StoredBlock block(format::BlockNumber number) override {
    numbers_.push_back(number);
    return traversal_.block(number);
  }

  std::vector<format::BlockNumber> sorted_numbers() {
    std::sort(numbers_.begin(), numbers_.end());
    numbers_.erase(std::unique(numbers_.begin(), numbers_.end()), numbers_.end());
    return std::move(numbers_);
  }

 private:
  catalog::Traversal& traversal_;
  std::vector<format::BlockNumber> numbers_;
};

class EntryTest {
 public:
  explicit EntryTest(extract::Extraction& extraction) : extraction_{extraction}, outcomes_{extraction.outcomes()} {}

  void run() {
    extraction_.run([this](const format::Piece& piece) { test(piece); });
    settle_links();
  }

 private:
  static constexpr std::uint64_t max_waiting_bytes = 4 * format::mebibyte;

  void test(const format::Piece& piece) {
    const Entry& entry = piece.entry;
    if (entry.type == EntryType::file) {
      const std::string path = entry.path;
      if (extraction_.send_file(piece, path, std::make_unique<DiscardingReceiver>())) {
        linkable_.insert(path);
      }
    } else if (entry.type == EntryType::hard_link) {
      test_link(entry);
    } else {
      if (entry.type != EntryType::directory) {
        linkable_.insert(entry.path);
      }
      outcomes_.succeed(entry.path, 0);
    }
  }

  /// A link shares the fate of its target, which may still be with the workers.
  void test_link(const Entry& link) {
    if (!linkable_.contains(link.link_target)) {
      outcomes_.fail(link.path, std::make_exception_ptr(catalog::dangling_link(link)));
      return;
    }

    linkable_.insert(link.path);
    waiting_links_.emplace_back(link.path, link.link_target);
    waiting_bytes_ += format::catalog_weight_bytes(link);
    if (waiting_bytes_ > max_waiting_bytes) {
      settle_links();
    }
  }

  void settle_links() {
    extraction_.drain();
    waiting_bytes_ = 0;

    for (const auto& [path, target] : std::exchange(waiting_links_, {})) {
      if (outcomes_.has_failed(target)) {
        outcomes_.fail(path, std::make_exception_ptr(catalog::link_to_lost_file(target)));
      } else {
        outcomes_.succeed(path, 0);
      }
    }
  }

  extract::Extraction& extraction_;
  extract::Outcomes& outcomes_;
  catalog::PathSet linkable_;
  std::vector<std::pair<std::string, std::string>> waiting_links_;
  std::uint64_t waiting_bytes_ = 0;
};

/// Decodes the files of the job's version and, unless that is a stream, verifies every other frame up to it.
/// `after_damage` runs if that finds any, and `at_end` in any case.
ReadSummary test_version(reader::JobContext job, reader::IndexedReader* indexed,
                         const std::function<void()>& after_damage, const std::function<void()>& at_end) {
  BlockRecorder recorder{job.traversal};
  const reader::JobContext context{recorder, job.filter, job.codecs, job.reporter, job.threads, job.is_encrypted};

  extract::Extraction extraction{context, extract::ContentDelivery::Mode::on_workers,
                                 std::numeric_limits<std::uint64_t>::max()};
  EntryTest{extraction}.run();

  // A stream has been verified frame by frame already, and so has a salvaged archive.
  if (indexed != nullptr) {
    const bool is_intact = indexed->versions->survivors() == nullptr &&
                           verify::verify_frames(indexed->archive, recorder.sorted_numbers(), job.reporter);
    if (after_damage && (!is_intact || extraction.outcomes().has_failures())) {
      after_damage();
    }
  }

  at_end();
  return extraction.finish();
}

using TestVersion = std::function<ReadSummary(const Reporter&, const std::function<void()>& after_damage)>;

/// Runs `test`, and names what the damage costs in the earlier versions too: each file once, with its versions.
ReadSummary test_all_versions(reader::IndexedReader& indexed, const reader::ReadContext& context,
                              const TestVersion& test) {
  const std::uint32_t last = indexed.version_number;
  LossReport losses;
  const auto gathering = [&](std::uint32_t version) {
    Observer observer = context.options.observer;
    observer.on_problem = [&losses, version](const Problem& problem) { losses.add(version, problem); };
    return Reporter{observer};
  };

  const auto find_earlier_losses = [&] {
    const auto layout_of = [&](std::uint32_t version) {
      return indexed.versions->layout_of(indexed.archive.access(), version, gathering(version));
    };
    verify::find_earlier_losses(indexed.archive, layout_of, losses, context.reporter);

    if (salvage::ParityFallback* const fallback = indexed.versions->fallback()) {
      fallback->report(gathering(last));
    }
  };

  try {
    const ReadSummary summary = test(gathering(last), find_earlier_losses);
    losses.send(context.reporter, last);
    return summary;
  } catch (const Error&) {
    losses.send(context.reporter, last);
    throw;
  }
}

void test_stored_bytes(const reader::VersionList& versions, const reader::ReadContext& context) {
  if (versions.survivors() == nullptr) {
    const frames::FoundCommit last = versions.commit_of(versions.wanted_number(context.options));
    frames::verify_stored_bytes(versions.source(), last, context.reporter);
  }
}

}  // namespace

ReadSummary Reader::test() const {
  const reader::ReadContext& context = state_->context();
  auto* const indexed = state_->as<reader::IndexedReader>();

  // A tail counts as damage, unless the test is of one version and not of the whole file.
  const auto judge_tail = [&] {
    if (context.options.version) {
      state_->warn_of_tail();
    } else if (const std::uint64_t count = state_->tail_bytes(); count > 0) {
      context.reporter.archive_problem(frames::trailing_bytes(count));
    }
  };

  const TestVersion test = [&](const Reporter& reporter, const std::function<void()>& after_damage) {
    return test_version(state_->start_job({}, {}, &reporter)->context(), indexed, after_damage, judge_tail);
  };

  return state_->named([&] {
    if (const auto* const locked = state_->as<reader::LockedReader>()) {
      test_stored_bytes(*locked->versions, context);
      judge_tail();
      return ReadSummary{};
    }

    const bool has_earlier_versions = indexed != nullptr && indexed->version_number > 1;
    return has_earlier_versions && context.options.observer.on_problem ? test_all_versions(*indexed, context, test)
                                                                       : test(context.reporter, {});
  });
}

}  // namespace coffret

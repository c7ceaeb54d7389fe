// Testing an archive: every file is decoded, and every frame that no file needs is verified too.
#include <coffret/reader.hpp>

#include "read/frame_walk.hpp"
#include "read/path_set.hpp"
#include "read/reader_state.hpp"
#include "read/verify_frames.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret {
namespace {

class DiscardingReceiver final : public read::FileReceiver {
 public:
  void open(unsigned /*worker*/, bool /*is_one_step*/) override {}
  void write(std::uint64_t /*offset*/, ByteView /*bytes*/) override {}
  read::Remarks finish(std::uint64_t /*size_bytes*/) override { return {}; }
};

/// Notes which blocks another pass hands out, so that they need not be read twice.
class BlockRecorder final : public read::Pass {
 public:
  explicit BlockRecorder(read::Pass& pass) : pass_{pass} {}

  void look_ahead(Preview preview) override { pass_.look_ahead(std::move(preview)); }
  std::shared_ptr<const format::Segment> next_segment() override { return pass_.next_segment(); }
  void keep_for_links(const format::Piece& /*piece*/) override {}
  void forget_for_links(const std::string& /*path*/) override {}

  format::Piece link_target(const Entry& link, std::uint64_t start_bytes) override {
    return pass_.link_target(link, start_bytes);
  }

  read::BlockHandle block(format::BlockNumber number) override {
    numbers_.push_back(number);
    return pass_.block(number);
  }

  std::vector<format::BlockNumber> sorted_numbers() {
    std::sort(numbers_.begin(), numbers_.end());
    numbers_.erase(std::unique(numbers_.begin(), numbers_.end()), numbers_.end());
    return std::move(numbers_);
  }

 private:
  read::Pass& pass_;
  std::vector<format::BlockNumber> numbers_;
};

class EntryTest {
 public:
  explicit EntryTest(read::Extraction& extraction) : extraction_{extraction}, tally_{extraction.tally()} {}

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
      tally_.succeed(entry.path, 0);
    }
  }

  /// A link shares the fate of its target, which may still be with the workers.
  void test_link(const Entry& link) {
    if (!linkable_.contains(link.link_target)) {
      tally_.fail(link.path, std::make_exception_ptr(read::dangling_link(link)));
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
      if (tally_.has_failed(target)) {
        const std::string cause = fmt::format("it is a hard link to \"{}\", which is lost", printable(target));
        tally_.fail(path, std::make_exception_ptr(Error{ErrorCode::damaged, cause}));
      } else {
        tally_.succeed(path, 0);
      }
    }
  }

  read::Extraction& extraction_;
  read::Tally& tally_;
  read::PathSet linkable_;
  std::vector<std::pair<std::string, std::string>> waiting_links_;
  std::uint64_t waiting_bytes_ = 0;
};

}  // namespace

ReadSummary Reader::test() const {
  return state_->named([this] {
    if (!is_locked()) {
      return test_entries(true);
    }

    if (!state_->survivors) {
      read::verify_stored_bytes(*state_->source, state_->wanted_commit(), state_->reporter);
    }
    state_->judge_trailing_bytes(nullptr);
    return ReadSummary{};
  });
}

ReadSummary Reader::test_entries(bool with_all_frames) const {
  const std::unique_ptr<read::OpenPass> open = state_->open_pass({});
  BlockRecorder recorder{*open->pass};
  const read::PassContext context{recorder,
                                  open->filter,
                                  state_->codecs,
                                  state_->reporter,
                                  state_->options.threads,
                                  state_->unsealer.is_encrypted()};

  read::Extraction extraction{context, read::ContentJobs::Delivery::on_workers,
                              std::numeric_limits<std::uint64_t>::max()};
  EntryTest{extraction}.run();

  // A stream has been verified frame by frame already, and so has a salvaged archive.
  if (with_all_frames && state_->archive) {
    const bool is_intact =
        !state_->survivors && read::verify_frames(*state_->archive, recorder.sorted_numbers(), state_->reporter);
    if (!is_intact || extraction.tally().has_failures()) {
      name_earlier_losses();
    }
  }
  if (with_all_frames) {
    state_->judge_trailing_bytes(open.get());
  }
  return extraction.finish();
}

void Reader::name_earlier_losses() const {
  const Reporter& reporter = state_->reporter;

  for (std::uint32_t version = state_->wanted_version_number() - 1; version > 0; --version) {
    const std::string context = fmt::format("in version {}", version);
    const auto on_problem = [&](const Problem& problem) {
      reporter.problem(problem.path, problem.error.within(context));
    };

    try {
      at(version, {.on_problem = on_problem, .cancel = state_->options.observer.cancel}).test_entries(false);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::damaged || !state_->options.observer.on_problem) {
        throw;
      }
      reporter.archive_problem({error.code(), fmt::format("version {} cannot be opened without --salvage", version)});
    }
  }
}

}  // namespace coffret

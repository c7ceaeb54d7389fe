// Testing an archive: every file is decoded, and every frame that no file needs is verified too.
#include <coffret/reader.hpp>

#include "format/header.hpp"
#include "read/frame_file.hpp"
#include "read/path_set.hpp"
#include "read/reader_state.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret {
namespace {

using format::FrameType;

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

  std::shared_ptr<const format::Segment> next_segment() override { return pass_.next_segment(); }
  void keep_for_links(const format::Piece& /*piece*/) override {}
  format::Piece link_target(const Entry& link) override { return pass_.link_target(link); }

  read::BlockHandle block(format::BlockNumber number) override {
    numbers_.push_back(number);
    return pass_.block(number);
  }

  std::vector<format::BlockNumber> sorted_numbers() {
    std::sort(numbers_.begin(), numbers_.end());
    return std::move(numbers_);
  }

 private:
  read::Pass& pass_;
  std::vector<format::BlockNumber> numbers_;
};

void test_entries(read::Extraction& extraction) {
  read::PathSet linkable;

  extraction.run([&](const format::Piece& piece) {
    const Entry& entry = piece.entry;
    const bool is_dangling = entry.type == EntryType::hard_link && !linkable.contains(entry.link_target);
    if (entry.type != EntryType::directory) {
      linkable.insert(entry.path);
    }

    if (entry.type == EntryType::file) {
      extraction.send_file(piece, entry.path, std::make_unique<DiscardingReceiver>());
    } else if (is_dangling) {
      extraction.tally().fail(entry.path, std::make_exception_ptr(read::dangling_link(entry)));
    } else {
      extraction.tally().succeed(entry.path, 0);
    }
  });
}

/// Walks from frame to frame, so that no byte is left out.
void test_other_frames(read::IndexedArchive& archive, const std::vector<format::BlockNumber>& read_blocks,
                       const Reporter& reporter) {
  const read::Layout& layout = archive.layout();
  std::size_t segment_count = 0;
  bool is_intact = true;

  for (std::uint64_t position = format::Header::size_bytes; position < layout.end_bytes;) {
    reporter.check_cancelled();
    const std::optional<read::FoundFrame> found = read::search_frame_in_place(archive.source(), position);
    if (!found || found->position != position) {
      is_intact = false;
      reporter.archive_problem(read::damaged_range(position, found ? found->position : layout.end_bytes));
    }
    if (!found) {
      break;
    }

    const format::FrameHeader& header = found->header;
    segment_count += header.type == FrameType::catalog ? 1 : 0;
    position = found->end();

    try {
      const bool was_read = header.type == FrameType::block &&
                            std::binary_search(read_blocks.begin(), read_blocks.end(), header.number) &&
                            archive.block_position(header.number) == found->position;
      if (!was_read) {
        read::read_frame(archive.source(), *found);
      }
    } catch (const Error& error) {
      if (error.code() != ErrorCode::damaged) {
        throw;
      }
      if (std::exchange(is_intact, false) || header.type != FrameType::block) {
        reporter.archive_problem(error);
      }
    }
  }

  if (is_intact && layout.version_number == 1 && segment_count != archive.segments().size()) {
    reporter.archive_problem({ErrorCode::damaged, "the index does not match the frames before it"});
  }
}

}  // namespace

ReadSummary Reader::test() const {
  return state_->named([this] {
    const std::unique_ptr<read::OpenPass> open = state_->open_pass({});
    BlockRecorder recorder{*open->pass};
    const read::PassContext context{recorder, open->filter, state_->codecs, state_->reporter, state_->options.threads};

    read::Extraction extraction{context, read::ContentJobs::Delivery::on_workers,
                                std::numeric_limits<std::uint64_t>::max()};
    test_entries(extraction);

    // A stream has been verified frame by frame already, and so has a salvaged archive.
    if (state_->archive && !state_->archive->layout().is_salvaged) {
      test_other_frames(*state_->archive, recorder.sorted_numbers(), state_->reporter);
    }
    if (const std::uint64_t count = state_->trailing_byte_count(*open); count > 0) {
      state_->reporter.archive_problem(read::trailing_bytes(count));
    }
    return extraction.finish();
  });
}

}  // namespace coffret

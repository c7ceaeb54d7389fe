#include "verify/verify_frames.hpp"

#include "blocks/block_store.hpp"
#include "catalog/index_validator.hpp"
#include "frames/version_frames.hpp"
#include "verify/stretch_check.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace coffret::verify {
namespace {

using format::FrameType;

format::Segment without_digests(format::Segment segment) {
  for (format::Piece& piece : segment.pieces) {
    for (format::Extent& extent : piece.extents) {
      if (extent.chunk) {
        extent.chunk->digest.reset();
      }
    }
  }
  return segment;
}

class FrameTest {
 public:
  FrameTest(catalog::IndexedArchive& archive, std::vector<format::BlockNumber> read_blocks, const Reporter& reporter)
      : archive_{archive},
        read_blocks_{std::move(read_blocks)},
        reporter_{reporter},
        decoders_{archive.access().codecs},
        stretches_{format::Header::read(frames::read_start(archive.source())).reach_bytes} {}

  bool run() {
    std::uint64_t start = format::Header::size_bytes;
    for (const frames::FoundCommit& commit : frames::find_commits(archive_.source(), archive_.layout().commit)) {
      test_version(std::exchange(start, commit.end()), commit);
    }

    if (is_intact_ && !contradiction_ && (!are_blocks_as_listed_ || read_blocks_met_ != read_blocks_.size())) {
      contradiction_ = Error{ErrorCode::damaged, "the index does not match the frames before it"};
    }
    if (is_intact_ && contradiction_) {
      report(*contradiction_);
    }
    if (is_intact_ && !stretches_.holds()) {
      report({ErrorCode::damaged, "a catalog segment is out of order, or uses a block that is out of its reach"});
    }
    return is_intact_;
  }

 private:
  void test_version(std::uint64_t start, const frames::FoundCommit& commit) {
    // If the index cannot be had, visiting the frames shows why.
    validate([&] { index_ = catalog::read_layout(archive_.access(), commit).index; });

    const bool is_whole =
        frames::visit_version_frames(archive_.source(), start, commit, reporter_, [&](const frames::FoundFrame& found) {
          validate([&] { validator_.meet(found.header); });
          if (commit.version_number() == 1 && found.header.type == FrameType::block) {
            stretches_.meet_block(found.header);
          }
          test(found, commit.version_number());
        });

    validate([&] { validator_.check_index(index_); });
    validate([&] { validator_.check_commit(commit.header, commit); });
    is_intact_ = is_intact_ && is_whole;
  }

  /// Damage would explain any contradiction, so the first one is kept until all else is known to be intact.
  template <class Check>
  void validate(Check&& check) {
    try {
      if (!contradiction_) {
        check();
      }
    } catch (const Error& error) {
      if (error.code() != ErrorCode::damaged && error.code() != ErrorCode::limit_exceeded) {
        throw;
      }
      contradiction_ = Error{ErrorCode::damaged, error.what(), error.remedy()};
    }
  }

  void test(const frames::FoundFrame& found, std::uint32_t version) {
    const format::FrameHeader& header = found.header;
    try {
      if (header.type != FrameType::block) {
        decode(archive_.read(found), version);
      } else if (!is_read_block(header)) {
        unread_block_ = found;
        store_.verify(header.number);
      }
    } catch (const codec::MissingCodec& missing) {
      if (missing_codecs_.insert(missing.need()).second) {
        reporter_.archive_problem(missing);
      }
    } catch (const Error& error) {
      if (error.code() != ErrorCode::damaged && error.code() != ErrorCode::codec_failed) {
        throw;
      }
      if (is_intact_ || header.type != FrameType::block) {
        report(error);
      }
    }
  }

  blocks::StoredBlock stored_unread_block() {
    unread_block_.header.check_readable(archive_.access().codecs.allows_large_blocks());
    return {.fetch = [this] { return std::make_shared<const format::Frame>(archive_.read(unread_block_)); },
            .decoders = &decoders_,
            .measure = [this] { return blocks::BlockSizes::of(unread_block_.header); }};
  }

  bool is_read_block(const format::FrameHeader& header) {
    const bool is_listed = archive_.block_position(header.number) == header.offset;
    are_blocks_as_listed_ = are_blocks_as_listed_ && is_listed;

    const bool is_read = is_listed && std::binary_search(read_blocks_.begin(), read_blocks_.end(), header.number);
    read_blocks_met_ += is_read ? 1 : 0;
    return is_read;
  }

  void decode(const format::Frame& frame, std::uint32_t version) {
    if (frame.header.type == FrameType::features) {
      format::Features::of_feature_frame(frame.payload.view());
    } else if (frame.header.type == FrameType::block_map) {
      validate([&] { validator_.check_block_map(frame.header, decoders_.parse<format::BlockMap>(frame)); });
    } else if (frame.header.type == FrameType::catalog) {
      test_segment(frame, version);
    } else if (frame.header.type == FrameType::catalog_copy && is_intact_ && segment_ &&
               without_digests(decoders_.parse<format::Segment>(frame)).pieces != segment_->pieces) {
      frame.header.refuse("differs from its segment");
    }
  }

  void test_segment(const format::Frame& frame, std::uint32_t version) {
    segment_.reset();
    const auto parse = [&] { segment_ = without_digests(decoders_.parse<format::Segment>(frame)); };

    // With a single version, the test of the entries has named any fault in it already.
    if (archive_.layout().commit.version_number() == 1) {
      frames::survives(parse);
    } else {
      parse();
    }

    if (segment_) {
      validate([&] { validator_.check_segment(frame.header, *segment_); });
    }
    if (version == 1 && segment_) {
      stretches_.meet_segment(frame.header.number, *segment_);
    }
  }

  void report(const Error& error) {
    is_intact_ = false;
    reporter_.archive_problem(error);
  }

  catalog::IndexedArchive& archive_;
  std::vector<format::BlockNumber> read_blocks_;
  const Reporter& reporter_;
  codec::DecoderPool decoders_;
  frames::FoundFrame unread_block_;  // as it was found, since no index may list it
  blocks::BlockStore store_{[this](format::BlockNumber /*number*/) { return stored_unread_block(); },
                            {.caches_blocks = false, .bound = archive_.access().codecs.memory_bound()}};
  StretchCheck stretches_;
  std::optional<format::Segment> segment_;  ///< the last one met, without its digests

  std::set<std::string> missing_codecs_;
  catalog::IndexValidator validator_;
  format::Index index_;  // of the version in work
  std::optional<Error> contradiction_;
  std::size_t read_blocks_met_ = 0;
  bool are_blocks_as_listed_ = true;
  bool is_intact_ = true;
};

}  // namespace

bool verify_frames(catalog::IndexedArchive& archive, std::vector<format::BlockNumber> read_blocks,
                   const Reporter& reporter) {
  return FrameTest{archive, std::move(read_blocks), reporter}.run();
}

}  // namespace coffret::verify

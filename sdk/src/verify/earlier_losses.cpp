#include "verify/earlier_losses.hpp"

#include "blocks/block_store.hpp"
#include "catalog/traversal.hpp"

#include <fmt/core.h>

namespace coffret::verify {
namespace {

class EarlierLosses {
 public:
  EarlierLosses(catalog::IndexedArchive& last, LossReport& losses, const Reporter& reporter)
      : last_{last}, losses_{losses}, reporter_{reporter} {}

  void add_version(std::uint32_t version, catalog::Layout layout) {
    catalog::IndexedArchive archive{last_.access(), std::move(layout)};
    std::set<std::string_view> lost_paths;

    for (std::size_t position = 0; position < archive.segments().size(); ++position) {
      const SegmentLosses& segment = losses_of(archive, position);
      for (const Problem& problem : segment.problems) {
        lost_paths.insert(problem.path);
        losses_.add(version, problem);
      }

      for (auto link = segment.links.begin(); link != segment.links.end() && !lost_paths.empty(); ++link) {
        if (lost_paths.contains(link->target)) {
          losses_.add(version, {link->path, catalog::link_to_lost_file(link->target)});
        }
      }
    }
  }

 private:
  struct Link {
    std::string path;
    std::string target;
  };

  struct SegmentLosses {
    std::vector<Problem> problems;
    std::vector<Link> links;
  };

  const SegmentLosses& losses_of(catalog::IndexedArchive& archive, std::size_t position) {
    const format::SegmentRecord& record = archive.segments()[position];
    const auto [known, is_new] = segments_.try_emplace(record.number);
    SegmentLosses& found = known->second;

    format::Segment segment;
    if (is_new && !frames::survives([&] { segment = archive.load_segment(position).segment; })) {
      found.problems.push_back({"", catalog::lost_segment(record)});
    }

    for (const format::Piece& piece : segment.pieces) {
      if (piece.entry.type == EntryType::hard_link) {
        found.links.push_back({piece.entry.path, piece.entry.link_target});
      } else if (const Error* fault = first_fault_of(piece); fault != nullptr && !piece.is_abandoned) {
        found.problems.push_back({piece.entry.path, *fault});
      }
    }
    return found;
  }

  const Error* first_fault_of(const format::Piece& piece) {
    const Error* first = nullptr;
    piece.for_each_chunk([&](const format::Extent& extent) {
      const std::optional<Error>& fault = fault_of(extent.chunk->block);
      first = first == nullptr && fault ? &*fault : first;
    });
    return first;
  }

  const std::optional<Error>& fault_of(format::BlockNumber number) {
    const auto [known, is_new] = block_faults_.try_emplace(number);
    if (is_new) {
      reporter_.check_cancelled();
      try {
        store_.verify(number);
      } catch (const codec::MissingCodec&) {
        // The block is intact, and the test of the frames names the codec.
      } catch (const Error& error) {
        if (error.code() != ErrorCode::damaged && error.code() != ErrorCode::codec_failed) {
          throw;
        }
        known->second = error;
      }
    }
    return known->second;
  }

  catalog::IndexedArchive& last_;  // its block maps have the blocks of every version
  blocks::BlockStore store_{[this](format::BlockNumber number) { return last_.stored_block(number); },
                            {.caches_blocks = false, .bound = last_.access().codecs.memory_bound()}};
  LossReport& losses_;
  const Reporter& reporter_;
  std::map<std::uint32_t, SegmentLosses> segments_;  // by number
  std::map<format::BlockNumber, std::optional<Error>> block_faults_;
};

}  // namespace

void find_earlier_losses(catalog::IndexedArchive& archive, const LayoutOfVersion& layout_of, LossReport& losses,
                         const Reporter& reporter) {
  EarlierLosses earlier{archive, losses, reporter};

  for (std::uint32_t version = 1; version < archive.layout().commit.version_number(); ++version) {
    reporter.check_cancelled();
    if (!frames::survives([&] { earlier.add_version(version, layout_of(version)); })) {
      losses.add(
          version,
          {"", {ErrorCode::damaged, "the index or the commit is lost, so it takes a salvage to read the entries"}});
    }
  }
}

}  // namespace coffret::verify

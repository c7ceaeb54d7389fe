#include "salvage/group_repair.hpp"

#include "base/features.hpp"
#include "recovery/group_frames.hpp"

#include <algorithm>
#include <bit>

namespace coffret::salvage {
namespace {

/// How far from the shift of a neighbouring frame a shard is searched for, toward the other neighbour's and away.
constexpr std::int64_t inward_search_bytes = 64 * format::kibibyte;
constexpr std::int64_t outward_search_bytes = 8 * format::kibibyte;

/// A search hashes up to 150,000 shards.
constexpr int max_searches = 16;

class GroupRepair {
 public:
  GroupRepair(const SurvivingGroup& survivor, const RealignedSource& realigned, PatchedSource& patched)
      : group_{survivor.group},
        frames_{survivor.frames},
        realigned_{realigned},
        patched_{patched},
        ranges_{group_.covered_ranges()},
        data_(group_.shard_count() * group_.shard_bytes),
        checksums_(group_.shard_count()),
        is_lost_(group_.shard_count(), true) {
    for_each_span(0, data_.size(), [this](std::uint64_t offset, ByteSpan span) { realigned_.read_at(offset, span); });
    for (std::size_t start = 0; start < data_.size(); start += group_.shard_bytes) {
      shards_.push_back(data_.data() + start);
    }
    for (std::uint32_t lane = 0; lane < group_.lanes; ++lane) {
      read_parity(lane);
    }
  }

  void run() {
    for (std::size_t shard = 0; shard < shards_.size(); ++shard) {
      if (!check(shard)) {
        find_across_cut(shard);
      }
    }

    rebuild_lanes();
    if (!is_whole()) {
      search_between_cuts();
      rebuild_lanes();
    }

    if (is_whole()) {
      patched_.extend_to(ranges_.back().end());
      if (recovery_feature.is_built && parity_frames_.size() < std::size_t{group_.lanes} * group_.parity_rows) {
        patched_.patch(group_.frames_offset, recovery::make_frames(group_, shards_));
      }
    }
  }

 private:
  /// Calls `visit(offset, span)` for what the archive has of this part of the data.
  template <class Visit>
  void for_each_span(std::size_t begin, std::size_t end, Visit&& visit) {
    std::size_t start = 0;
    for (const format::ByteRange& range : ranges_) {
      const std::size_t from = std::max(begin, start);
      const std::size_t to = std::min(end, start + range.size_bytes);
      if (from < to) {
        visit(range.offset + from - start, ByteSpan{data_}.subspan(from, to - from));
      }
      start += range.size_bytes;
    }
  }

  template <class Visit>
  void for_each_span_of(std::size_t shard, Visit&& visit) {
    for_each_span(shard * group_.shard_bytes, (shard + 1) * group_.shard_bytes, visit);
  }

  void read_parity(std::uint32_t lane) {
    const std::size_t description_bytes = format::serialized(group_).size();
    recovery::Shards& parity = parity_.emplace_back(group_.parity_rows);

    for (std::uint32_t row = 0; row < group_.parity_rows; ++row) {
      const auto found = frames_.find(row * group_.lanes + lane);
      if (found == frames_.end() ||
          !frames::survives([&] { parity_frames_.push_back(frames::read_frame(realigned_, found->second)); })) {
        continue;
      }

      const ByteSpan content = parity_frames_.back().payload.span().subspan(description_bytes);
      parity[row] = content.data();

      format::ByteReader checksums{content.subspan(group_.shard_bytes)};
      for (std::uint32_t data_row = 0; group_.carries_checksums(row) && data_row < group_.data_rows; ++data_row) {
        checksums_[group_.shard_at(data_row, lane)] = checksums.fixed<std::uint32_t>();
      }
    }
  }

  bool is_whole() const { return std::ranges::count(is_lost_, true) == 0; }

  /// Whether the shard's bytes in `data_` are right.
  bool check(std::size_t shard) {
    is_lost_[shard] = format::shard_checksum({shards_[shard], group_.shard_bytes}) != checksums_[shard];
    return !is_lost_[shard];
  }

  bool patch_if_right(std::size_t shard) {
    if (!check(shard)) {
      return false;
    }
    for_each_span_of(shard, [this](std::uint64_t offset, ByteSpan span) { patched_.patch(offset, span); });
    return true;
  }

  bool find_at_shift(std::size_t shard, std::int64_t shift) {
    for_each_span_of(shard, [&](std::uint64_t offset, ByteSpan span) { realigned_.read_shifted(offset, shift, span); });
    return patch_if_right(shard);
  }

  std::uint64_t offset_of(std::size_t shard) {
    std::optional<std::uint64_t> first;
    for_each_span_of(shard, [&first](std::uint64_t offset, ByteSpan /*span*/) { first = first.value_or(offset); });
    return first.value_or(0);
  }

  /// The frames on either side of a cut tell how far the rest has moved, but not where the cut is.
  void find_across_cut(std::size_t shard) {
    const RealignedSource::Cut cut = realigned_.cut_around(offset_of(shard));
    if (cut.shift_before != cut.shift_after && !find_at_shift(shard, cut.shift_after)) {
      find_at_shift(shard, cut.shift_before);
    }
  }

  /// Between two cuts there may be no frame to tell the shift. Once one shard there is found, so are its neighbours.
  void search_between_cuts() {
    int searches = 0;
    std::size_t lost_in_a_row = 0;

    for (std::size_t shard = 0; shard < shards_.size() && searches < max_searches; ++shard) {
      lost_in_a_row = is_lost_[shard] && checksums_[shard] ? lost_in_a_row + 1 : 0;

      // The 4th, the 16th, the 64th and so on, since the first ones of a run may really be gone.
      if (lost_in_a_row < 4 || !std::has_single_bit(lost_in_a_row) || std::countr_zero(lost_in_a_row) % 2 != 0) {
        continue;
      }

      searches += 1;
      if (const std::optional<std::int64_t> shift = search_shift(shard)) {
        for (std::size_t next = shard; next < shards_.size() && is_lost_[next] && find_at_shift(next, *shift);) {
          next += 1;
        }
        for (std::size_t next = shard; next > 0 && is_lost_[next - 1] && find_at_shift(next - 1, *shift);) {
          next -= 1;
        }
      }
    }
  }

  std::optional<std::int64_t> search_shift(std::size_t shard) {
    const std::uint64_t offset = offset_of(shard);
    const RealignedSource::Cut cut = realigned_.cut_around(offset);
    const auto [low, high] = std::minmax(cut.shift_before, cut.shift_after);
    const std::int64_t inward_bytes = std::min(inward_search_bytes, (high - low + 1) / 2);

    Bytes window(outward_search_bytes + inward_bytes + group_.shard_bytes);
    for (const std::int64_t highest : {low + inward_bytes, high + outward_search_bytes}) {
      realigned_.read_shifted(offset, highest, window);

      for (std::size_t start = 0; start + group_.shard_bytes <= window.size(); ++start) {
        if (format::shard_checksum(ByteView{window}.subspan(start, group_.shard_bytes)) == checksums_[shard]) {
          return highest - static_cast<std::int64_t>(start);
        }
      }
    }
    return std::nullopt;
  }

  void rebuild_lanes() {
    for (std::uint32_t lane = 0; lane < group_.lanes; ++lane) {
      std::vector<std::uint32_t> lost_rows;
      for (std::uint32_t row = 0; row < group_.data_rows; ++row) {
        if (is_lost_[group_.shard_at(row, lane)]) {
          lost_rows.push_back(row);
        }
      }

      const std::size_t parity_count = group_.parity_rows - std::ranges::count(parity_[lane], nullptr);
      if (!lost_rows.empty() && lost_rows.size() <= parity_count && recovery_feature.is_built) {
        rebuild(lane, lost_rows);
      }
    }
  }

  void rebuild(std::uint32_t lane, const std::vector<std::uint32_t>& lost_rows) {
    if (!code_) {
      code_.emplace(group_.data_rows, group_.parity_rows, group_.shard_bytes);
    }

    code_->rebuild(recovery::lane_of(group_, shards_, lane), lost_rows, parity_[lane]);
    for (const std::uint32_t row : lost_rows) {
      patch_if_right(group_.shard_at(row, lane));
    }
  }

  const format::RecoveryGroup& group_;
  const std::map<std::uint32_t, frames::FoundFrame>& frames_;
  const RealignedSource& realigned_;
  PatchedSource& patched_;
  std::vector<format::ByteRange> ranges_;
  std::optional<recovery::ErasureCode> code_;

  Bytes data_;
  recovery::Shards shards_;
  std::vector<std::optional<std::uint32_t>> checksums_;  // of each shard, unless its lane has lost them
  std::vector<bool> is_lost_;

  std::vector<format::Frame> parity_frames_;
  std::vector<recovery::Shards> parity_;  // of each lane, in those frames; null where lost
};

}  // namespace

void repair_group(const SurvivingGroup& survivor, const RealignedSource& realigned, PatchedSource& patched) {
  GroupRepair{survivor, realigned, patched}.run();
}

}  // namespace coffret::salvage

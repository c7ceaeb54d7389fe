#include "repair/group_repair.hpp"

#include "recovery/group_frames.hpp"

#include <algorithm>

namespace coffret::repair {
namespace {

class GroupRepair {
 public:
  GroupRepair(const SurvivingGroup& survivor, const RandomAccessSource& damaged, PatchedSource& patched)
      : group_{survivor.group},
        frames_{survivor.frames},
        damaged_{damaged},
        patched_{patched},
        ranges_{group_.covered_ranges()},
        code_{group_.data_rows, group_.parity_rows, group_.shard_bytes},
        data_(group_.shard_count() * group_.shard_bytes) {
    for_each_span(0, data_.size(), [this](std::uint64_t offset, ByteSpan span) { patched_.read_at(offset, span); });
    for (std::size_t start = 0; start < data_.size(); start += group_.shard_bytes) {
      shards_.push_back(data_.data() + start);
    }
  }

  void run() {
    bool is_whole = true;
    for (std::uint32_t lane = 0; lane < group_.lanes; ++lane) {
      is_whole = repair_lane(lane) && is_whole;
    }

    if (!is_whole) {
      return;
    }
    patched_.extend_to(ranges_.back().end());

    // Even if all recovery frames are intact, they may not all be in their places.
    if (patched_.differs_from_damaged() || frames_.size() < std::size_t{group_.lanes} * group_.parity_rows) {
      patched_.patch(group_.frames_offset, recovery::make_frames(group_, shards_));
    }
  }

 private:
  struct LaneParity {
    std::vector<format::Frame> frames;
    recovery::Shards shards;  // null where lost
    std::size_t count = 0;
    ByteView checksums;
  };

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

  LaneParity read_parity(std::uint32_t lane) const {
    const std::size_t description_bytes = format::serialized(group_).size();
    LaneParity parity{.shards = recovery::Shards(group_.parity_rows)};

    for (std::uint32_t row = 0; row < group_.parity_rows; ++row) {
      const auto found = frames_.find(row * group_.lanes + lane);
      if (found == frames_.end() ||
          !read::survives([&] { parity.frames.push_back(read::read_frame(damaged_, found->second)); })) {
        continue;
      }

      const ByteSpan content = parity.frames.back().payload.span().subspan(description_bytes);
      parity.shards[row] = content.data();
      parity.count += 1;
      parity.checksums = group_.carries_checksums(row) ? content.subspan(group_.shard_bytes) : parity.checksums;
    }
    return parity;
  }

  bool repair_lane(std::uint32_t lane) {
    const LaneParity parity = read_parity(lane);
    if (parity.checksums.empty()) {
      return false;
    }

    std::vector<std::uint32_t> lost_rows;
    format::ByteReader checksums{parity.checksums};
    for (std::uint32_t row = 0; row < group_.data_rows; ++row) {
      if (!find_shard(group_.shard_at(row, lane), checksums.fixed<std::uint32_t>())) {
        lost_rows.push_back(row);
      }
    }
    if (lost_rows.empty() || lost_rows.size() > parity.count) {
      return lost_rows.empty();
    }

    code_.rebuild(recovery::lane_of(group_, shards_, lane), lost_rows, parity.shards);
    for (const std::uint32_t row : lost_rows) {
      patch_shard(group_.shard_at(row, lane));
    }
    return true;
  }

  /// Whether the shard is intact, where it was expected or on the far side of a cut.
  bool find_shard(std::size_t shard, std::uint32_t checksum) {
    const auto is_intact = [&] { return format::shard_checksum({shards_[shard], group_.shard_bytes}) == checksum; };
    if (is_intact()) {
      return true;
    }

    std::vector<std::int64_t> shifts;
    for_each_span_of(shard, [&](std::uint64_t offset, ByteSpan /*span*/) { shifts = patched_.other_shifts(offset); });

    for (const std::int64_t shift : shifts) {
      for_each_span_of(shard, [&](std::uint64_t offset, ByteSpan span) { patched_.read_shifted(offset, shift, span); });
      if (is_intact()) {
        patch_shard(shard);
        return true;
      }
    }
    return false;
  }

  void patch_shard(std::size_t shard) {
    for_each_span_of(shard, [this](std::uint64_t offset, ByteSpan span) { patched_.patch(offset, span); });
  }

  const format::RecoveryGroup& group_;
  const std::map<std::uint32_t, read::FoundFrame>& frames_;
  const RandomAccessSource& damaged_;
  PatchedSource& patched_;

  std::vector<format::ByteRange> ranges_;
  recovery::ErasureCode code_;
  Bytes data_;
  recovery::Shards shards_;
};

}  // namespace

void repair_group(const SurvivingGroup& survivor, const RandomAccessSource& damaged, PatchedSource& patched) {
  GroupRepair{survivor, damaged, patched}.run();
}

}  // namespace coffret::repair

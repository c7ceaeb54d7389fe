#include "write/arrangement.hpp"

#include "format/limits.hpp"
#include "write/similar_files.hpp"

#include <algorithm>
#include <numeric>

namespace coffret::write {
namespace {

/// A larger file may hold several kinds, as a tar or a disk image does.
constexpr std::uint64_t region_bytes = 4 * format::mebibyte;

/// A smaller cluster would lose more by starting afresh than a codec of its own could gain.
constexpr std::uint64_t min_cluster_bytes = 64 * format::kibibyte;

/// A cluster joins another that has one in this many of its features.
constexpr std::uint64_t joining_share = 20;

/// Each row comes right after its parent, or after that one's earlier descendants.
std::vector<std::uint32_t> depth_first(const std::vector<std::optional<std::uint32_t>>& parents) {
  std::vector<std::vector<std::uint32_t>> children(parents.size());
  std::vector<std::uint32_t> stack;
  for (auto row = static_cast<std::uint32_t>(parents.size()); row-- > 0;) {
    (parents[row] ? children[*parents[row]] : stack).push_back(row);
  }

  std::vector<std::uint32_t> rows;
  while (!stack.empty()) {
    rows.push_back(stack.back());
    stack.pop_back();
    stack.insert(stack.end(), children[rows.back()].begin(), children[rows.back()].end());
  }
  return rows;
}

}  // namespace

bool Arrangement::Block::is_whole(ByteView content) const {
  return tally.total_bytes() == content.size() && std::ranges::is_sorted(parts, {}, &ByteView::data);
}

std::shared_ptr<Buffer> Arrangement::Block::join() const {
  auto joined = std::make_shared<Buffer>(tally.total_bytes());
  std::uint8_t* end = joined->span().data();
  for (const ByteView part : parts) {
    end = std::copy(part.begin(), part.end(), end);
  }
  return joined;
}

void Arrangement::add_chunk(std::uint64_t file, codec::KindNumber kind, std::size_t size_bytes) {
  if (regions_.empty() || regions_.back().file != file || regions_.back().tally.total_bytes() >= region_bytes) {
    regions_.push_back({file, gathered_bytes_});
  }

  regions_.back().tally.add(kind, size_bytes);
  gathered_bytes_ += static_cast<std::uint32_t>(size_bytes);
}

std::vector<Arrangement::Unit> Arrangement::find_units(ByteView content) const {
  std::vector<Unit> units;
  for (std::size_t row = 0; row < regions_.size(); ++row) {
    const Region& region = regions_[row];
    const codec::KindNumber kind = layout_.separates_kinds ? region.tally.main_kind(*plan_) : codec::CodingPlan::other;
    if (units.empty() || units.back().kind != kind || regions_[row - 1].file != region.file) {
      units.push_back({.first_region = row, .kind = kind});
    }

    Unit& unit = units.back();
    unit.region_count += 1;
    unit.bytes =
        content.subspan(regions_[unit.first_region].offset_bytes, unit.bytes.size() + region.tally.total_bytes());
  }
  return units;
}

/// For each kind, the kind whose cluster it is in. A cluster only ever joins a larger one.
std::vector<codec::KindNumber> Arrangement::join_kinds(const std::vector<Unit>& units,
                                                       const SimilarFiles& similar) const {
  std::vector<std::uint64_t> bytes_of(plan_->kinds.size());
  for (const Unit& unit : units) {
    bytes_of[unit.kind] += unit.bytes.size();
  }

  std::vector<codec::KindNumber> cluster_of(bytes_of.size());
  std::iota(cluster_of.begin(), cluster_of.end(), 0);
  std::vector<codec::KindNumber> by_size = cluster_of;
  std::ranges::stable_sort(by_size, std::greater{}, [&bytes_of](codec::KindNumber kind) { return bytes_of[kind]; });

  for (auto kind = std::next(by_size.begin()); kind != by_size.end() && bytes_of[*kind] > 0; ++kind) {
    const std::vector<std::uint64_t> shared = similar.count_shared_features(*kind, bytes_of.size());
    const codec::KindNumber closest = *std::ranges::max_element(
        by_size.begin(), kind, {}, [&shared](codec::KindNumber other) { return shared[other]; });

    if (bytes_of[*kind] < min_cluster_bytes || shared[closest] * joining_share > shared[*kind]) {
      cluster_of[*kind] = cluster_of[closest];
    }
  }
  return cluster_of;
}

std::vector<Arrangement::Block> Arrangement::arrange(ByteView content) {
  const std::vector<Unit> units = find_units(content);
  std::vector<std::optional<std::uint32_t>> parents(units.size());
  SimilarFiles similar{content.size()};
  for (std::size_t row = 0; units.size() > 1 && row < units.size(); ++row) {
    parents[row] = similar.add(units[row].bytes, units[row].kind);
  }

  const std::vector<codec::KindNumber> cluster_of = join_kinds(units, similar);
  for (std::size_t row = 0; row < units.size(); ++row) {
    if (parents[row] && cluster_of[units[*parents[row]].kind] != cluster_of[units[row].kind]) {
      parents[row].reset();
    }
  }

  std::vector<std::vector<std::size_t>> clusters(cluster_of.size());
  for (const std::uint32_t row : depth_first(parents)) {
    for (std::size_t step = 0; step < units[row].region_count; ++step) {
      clusters[cluster_of[units[row].kind]].push_back(units[row].first_region + step);
    }
  }

  // In the order in which a reader first needs them.
  std::erase_if(clusters, [](const std::vector<std::size_t>& cluster) { return cluster.empty(); });
  std::ranges::sort(clusters);

  std::vector<Block> blocks;
  for (const std::vector<std::size_t>& cluster : clusters) {
    cut_into_blocks(cluster, content, blocks);
  }
  return blocks;
}

/// `cluster` has rows of `regions_`. Its blocks get about the same size.
void Arrangement::cut_into_blocks(const std::vector<std::size_t>& cluster, ByteView content,
                                  std::vector<Block>& blocks) {
  codec::KindTally whole;
  for (const std::size_t row : cluster) {
    whole.add(regions_[row].tally);
  }

  const std::uint64_t usual_bytes = layout_.block_bytes_of(plan_->kinds[whole.main_kind(*plan_)]);
  const std::uint64_t block_count = (whole.total_bytes() + usual_bytes - 1) / usual_bytes;
  const std::uint64_t even_bytes = (whole.total_bytes() + block_count - 1) / block_count;

  blocks.emplace_back();
  for (const std::size_t row : cluster) {
    if (blocks.back().tally.total_bytes() >= even_bytes) {
      blocks.emplace_back();
    }

    Block& block = blocks.back();
    Region& region = regions_[row];
    region.place = {static_cast<std::uint32_t>(blocks.size() - 1),
                    static_cast<std::uint32_t>(block.tally.total_bytes())};
    block.parts.push_back(content.subspan(region.offset_bytes, region.tally.total_bytes()));
    block.tally.add(region.tally);
  }
}

Arrangement::Place Arrangement::place_of(std::uint32_t offset_bytes) const {
  const Region& region = *std::prev(std::ranges::upper_bound(regions_, offset_bytes, {}, &Region::offset_bytes));
  return {region.place.block_row, region.place.offset_bytes + (offset_bytes - region.offset_bytes)};
}

}  // namespace coffret::write

#include "write/similar_files.hpp"

#include "base/little_endian.hpp"
#include "format/checksum.hpp"

#include <algorithm>

namespace coffret::write {
namespace {

constexpr std::size_t feature_bytes = 32;
constexpr std::size_t bytes_per_feature = 256;

/// Moving a file costs a few bytes of catalog, and parts it from its neighbours. It takes this much in common to pay.
constexpr std::size_t min_votes = 8;
constexpr std::size_t max_features_per_vote = 3;

bool starts_feature(const std::uint8_t* bytes) {
  // Not the product 0, which every run of zeros would give.
  constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
  return load_little_endian(bytes) * golden_ratio > ~(~std::uint64_t{0} / bytes_per_feature);
}

/// So many kinds that two share a bit only make those two look alike.
std::uint32_t bit_of(std::size_t kind) {
  return std::uint32_t{1} << kind % 32;
}

/// The value that occurs most often, and how often.
std::pair<std::uint32_t, std::size_t> most_common(std::vector<std::uint32_t>& values) {
  std::ranges::sort(values);

  std::pair<std::uint32_t, std::size_t> best{0, 0};
  for (auto first = values.begin(); first != values.end();) {
    const auto after = std::upper_bound(first, values.end(), *first);
    if (const auto count = static_cast<std::size_t>(after - first); count >= best.second) {
      best = {*first, count};
    }
    first = after;
  }
  return best;
}

}  // namespace

SimilarFiles::SimilarFiles(std::size_t total_bytes) : slots_(2 * total_bytes / bytes_per_feature + 1) {}

std::optional<std::uint32_t> SimilarFiles::add(ByteView file, std::size_t kind) {
  const std::uint32_t number = next_file_++;
  std::size_t features = 0;
  votes_.clear();

  const std::uint8_t* const bytes = file.data();
  for (std::size_t position = 0, size = file.size(); position + feature_bytes <= size; ++position) {
    if (!starts_feature(bytes + position)) [[likely]] {
      continue;
    }

    const std::uint64_t feature = format::checksum(file.subspan(position, feature_bytes));
    const auto check = static_cast<std::uint32_t>(feature) | 1;
    Slot& slot = slots_[(feature >> 32) * slots_.size() >> 32];

    const bool is_known = slot.feature_check == check;
    if (!is_known || slot.file != number) {
      features += 1;
      if (is_known) {
        votes_.push_back(slot.file);
      }
    }
    slot = {check, number, (is_known ? slot.kinds : 0) | bit_of(kind)};
    position += feature_bytes - 1;
  }

  const auto [favourite, votes] = most_common(votes_);
  return votes >= min_votes && votes * max_features_per_vote >= features ? std::optional{favourite} : std::nullopt;
}

std::vector<std::uint64_t> SimilarFiles::count_shared_features(std::size_t kind, std::size_t kind_count) const {
  std::vector<std::uint64_t> counts(kind_count);
  for (const Slot& slot : slots_) {
    for (std::size_t other = 0; (slot.kinds & bit_of(kind)) != 0 && other < kind_count; ++other) {
      counts[other] += (slot.kinds & bit_of(other)) != 0 ? 1 : 0;
    }
  }
  return counts;
}

}  // namespace coffret::write

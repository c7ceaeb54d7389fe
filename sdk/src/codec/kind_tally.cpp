#include "codec/kind_tally.hpp"

#include <algorithm>

namespace coffret::codec {
namespace {

/// A kind is notable with one byte in this many.
constexpr std::uint64_t notable_share = 16;

}  // namespace

void KindTally::add(KindNumber kind, std::uint64_t size_bytes) {
  bytes_of_kind_.resize(std::max(bytes_of_kind_.size(), kind + 1));
  bytes_of_kind_[kind] += size_bytes;
  total_bytes_ += size_bytes;
}

void KindTally::add(const KindTally& other) {
  for (KindNumber kind = 0; kind < other.bytes_of_kind_.size(); ++kind) {
    add(kind, other.bytes_of_kind_[kind]);
  }
}

KindNumber KindTally::largest_kind() const {
  return static_cast<KindNumber>(std::ranges::max_element(bytes_of_kind_) - bytes_of_kind_.begin());
}

KindNumber KindTally::main_kind(const CodingPlan& plan) const {
  KindNumber main = CodingPlan::other;
  std::uint64_t main_weight = 0;

  for (KindNumber kind = 0; kind < bytes_of_kind_.size(); ++kind) {
    if (const std::uint64_t weight = bytes_of_kind_[kind] * plan.kinds[kind].weight; weight > main_weight) {
      main = kind;
      main_weight = weight;
    }
  }
  return main;
}

std::vector<KindNumber> KindTally::notable_kinds(const CodingPlan& plan) const {
  std::vector<KindNumber> kinds{main_kind(plan)};
  for (KindNumber kind = 0; kind < bytes_of_kind_.size(); ++kind) {
    if (kind != kinds.front() && bytes_of_kind_[kind] * notable_share > total_bytes_) {
      kinds.push_back(kind);
    }
  }
  return kinds;
}

}  // namespace coffret::codec

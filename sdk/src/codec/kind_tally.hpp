// KindTally counts how much of some content is of each kind, and says from that what the content is as a whole.
#pragma once

#include "codec/coding_plan.hpp"

#include <vector>

namespace coffret::codec {

class KindTally {
 public:
  void add(KindNumber kind, std::uint64_t size_bytes);
  void add(const KindTally& other);

  std::uint64_t total_bytes() const { return total_bytes_; }

  KindNumber largest_kind() const;

  /// The largest by the weights that the plan gives them.
  KindNumber main_kind(const CodingPlan& plan) const;

  /// The main kind, and then each other that has enough bytes for its chains to be worth a trial.
  std::vector<KindNumber> notable_kinds(const CodingPlan& plan) const;

 private:
  std::vector<std::uint64_t> bytes_of_kind_;
  std::uint64_t total_bytes_ = 0;
};

}  // namespace coffret::codec

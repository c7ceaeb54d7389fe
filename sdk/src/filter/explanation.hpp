// Explanation keeps the first block of a filter's plain data, so that the codecs can afterwards describe how they coded
// it.
#pragma once

#include <coffret/filter.hpp>

#include "codec/coding_plan.hpp"

#include <vector>

namespace coffret::filter {

/// The size of a framed stream's blocks, so that what is explained is exactly the first of them.
inline constexpr std::size_t block_bytes = std::size_t{1} << 20;

class Explanation {
 public:
  explicit Explanation(const FilterOptions& options) : deliver_{options.on_explanation} {}

  void observe(ByteView plain);

  /// `chain` is what coded the first block; empty if that was stored.
  void deliver(const std::vector<codec::PlannedCodec>& chain) const;

 private:
  std::function<void(std::string_view)> deliver_;
  Bytes start_;
  std::uint64_t total_bytes_ = 0;
};

}  // namespace coffret::filter

#include "codec/classifier.hpp"

#include <coffret/plugin.h>

#include <algorithm>
#include <array>

namespace coffret::codec {
namespace {

constexpr std::size_t rated_sample_bytes = 4096;

/// With fewer bytes, chance decides the count below.
constexpr std::size_t min_counted_bytes = 128;
constexpr std::size_t max_counted_bytes = 1024;

/// A header says little of what follows it, so the sample is from the middle.
ByteView middle_of(ByteView content, std::size_t size_bytes) {
  return content.size() <= size_bytes ? content : content.subspan((content.size() - size_bytes) / 2, size_bytes);
}

/// In random bytes, one pair in 256 is equal. This allows a third more.
bool looks_random(ByteView sample) {
  std::array<std::uint16_t, 256> counts{};
  std::size_t equal_pairs = 0;
  for (const std::uint8_t byte : sample) {
    equal_pairs += counts[byte]++;
  }

  const std::size_t pairs = sample.size() * (sample.size() - 1) / 2;
  return sample.size() >= min_counted_bytes && equal_pairs * 192 < pairs;
}

}  // namespace

Classifier::Classifier(const CodingPlan& plan) : knows_compressed_{plan.kinds.size() > CodingPlan::compressed} {
  for (KindNumber kind = 0; kind < plan.kinds.size(); ++kind) {
    if (const std::optional<std::size_t> rater = plan.kinds[kind].rater) {
      raters_.push_back({kind, Coder{plan.codecs[*rater].codec, plan.codecs[*rater].options}});
    }
  }
}

/// The middle of a small program is often padding or tables, and its code lies before that.
KindNumber Classifier::kind_of(ByteView content) const {
  const KindNumber kind = kind_of_sample(middle_of(content, rated_sample_bytes));
  const bool is_worth_another = kind == CodingPlan::other && content.size() >= 3 * rated_sample_bytes;
  return is_worth_another ? kind_of_sample(middle_of(content.first(content.size() / 2), rated_sample_bytes)) : kind;
}

KindNumber Classifier::kind_of_sample(ByteView sample) const {
  std::optional<KindNumber> best;
  int best_rating = COFFRET_PLUGIN_RATING_SUITS - 1;

  for (const Rater& rater : raters_) {
    if (const int rating = rater.coder.rate(sample); rating > best_rating) {
      best = rater.kind;
      best_rating = rating;
    }
    if (best_rating == COFFRET_PLUGIN_RATING_CERTAIN) {
      break;
    }
  }

  if (best) {
    return *best;
  }
  const bool is_compressed = knows_compressed_ && looks_random(middle_of(sample, max_counted_bytes));
  return is_compressed ? CodingPlan::compressed : CodingPlan::other;
}

}  // namespace coffret::codec

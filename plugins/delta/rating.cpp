#include "delta/rating.hpp"

#include "delta/stride.hpp"

#include <algorithm>

namespace coffret::delta {
namespace {

constexpr std::size_t min_sample_bytes = 1024;
constexpr std::size_t text_test_bytes = 256;

// Above `suits`, but low enough to lose to a codec that knows the content better.
constexpr int table_rating = 60;

/// Whether the first bytes may be ASCII or UTF-8, or ASCII in wider characters. Lines of one length look like a table.
bool is_text(plugin::Input bytes) {
  const auto bit = [](bool condition) { return static_cast<std::uint8_t>(condition); };
  std::uint8_t faults = 0;

  // Without branches, so that it becomes vector code.
  for (std::size_t position = 0; position < text_test_bytes; ++position) {
    const std::uint8_t before = bytes[position];
    const std::uint8_t byte = bytes[position + 1];
    const std::uint8_t continues = bit((byte & 0xc0) == 0x80);

    const std::uint8_t is_control = bit(byte != 0) & bit(byte < ' ') & (bit(byte < '\t') | bit(byte > '\r'));
    const std::uint8_t is_stray = continues & bit(before < 0x80);
    const std::uint8_t is_cut_short = (continues ^ 1U) & bit(before >= 0xc0);
    faults = static_cast<std::uint8_t>(faults | is_control | is_stray | is_cut_short);
  }
  return faults == 0;
}

/// Samples of one byte can stay among the codes of letters. Unlike text they have no spaces, and they drift.
bool drifts_without_spaces(plugin::Input bytes) {
  constexpr std::size_t far_stride_bytes = 60;
  const auto is_spacing = [](std::uint8_t byte) { return byte <= ' '; };

  return std::ranges::none_of(bytes.first(text_test_bytes), is_spacing) &&
         2 * Profile{bytes, 1}.most() < Profile{bytes, far_stride_bytes}.least();
}

/// Stricter than the encoder's first test, which has estimates behind it. Machine code has no column this steady.
bool is_promising(const Profile& profile) {
  const bool has_steady_column = profile.least() <= Profile::all_far / 8;
  return (has_steady_column || profile.is_smooth()) && profile.most() >= Profile::all_far / 30;
}

}  // namespace

int rate_sample(plugin::Input sample) {
  if (sample.size() < min_sample_bytes || (is_text(sample) && !drifts_without_spaces(sample))) {
    return 0;
  }

  const std::size_t stride_bytes = find_strides(sample.first(spot_bytes), 1).shortest;
  const Profile first{sample, stride_bytes};
  if (!is_promising(first)) {
    return 0;
  }

  const Profile later{sample.subspan(sample.size() * 2 / 3 / stride_bytes * stride_bytes), stride_bytes};
  return is_promising(later) && later.resembles(first) ? table_rating : 0;
}

}  // namespace coffret::delta

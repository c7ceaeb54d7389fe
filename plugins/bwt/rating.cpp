// Text in any encoding of single bytes, in UTF-8 or in the older East Asian encodings, has no control characters other
// than spacing. One random byte in ten is one, and machine code and tables have more. So a few windows are enough.
#include "bwt/rating.hpp"

#include <algorithm>
#include <cstring>

namespace coffret::bwt {
namespace {

constexpr std::size_t window_bytes = 32;
constexpr std::size_t window_count = 7;

/// Spread evenly over a sample. Each starts at a multiple of 4, so that wide characters keep their alignment.
using Windows = std::array<std::uint8_t, window_bytes * window_count>;

/// A sample that is shorter than the windows together is repeated to fill them.
Windows take_windows(plugin::Input sample) {
  Windows windows;

  if (sample.size() < windows.size()) {
    for (std::size_t filled = 0; filled < windows.size(); filled += sample.size()) {
      std::memcpy(&windows[filled], sample.data(), std::min(sample.size(), windows.size() - filled));
    }
    return windows;
  }

  const std::size_t stride_bytes = (sample.size() - window_bytes) / (window_count - 1) / 4 * 4;
  for (std::size_t window = 0; window < window_count; ++window) {
    std::memcpy(&windows[window * window_bytes], &sample[window * stride_bytes], window_bytes);
  }
  return windows;
}

/// Other than zero, the spacing from backspace to carriage return, and the escape that colours logs.
template <class Unit>
bool is_control(Unit unit) {
  return (static_cast<Unit>(unit - 1) < 31) & (static_cast<Unit>(unit - '\b') > '\r' - '\b') & (unit != 0x1b);
}

template <class Unit>
bool is_separator(Unit unit) {
  return (unit == ' ') | (unit == '\n') | (unit == '\t') | (unit == ',') | (unit == ';') | (unit == '"') |
         (unit == '<');
}

/// The counts are bytes, and the loop has no branch, so that the compiler turns it into vector instructions.
struct ByteCounts {
  explicit ByteCounts(const Windows& windows) {
    for (const std::uint8_t byte : windows) {
      zeros = static_cast<std::uint8_t>(zeros + (byte == 0 ? 1 : 0));
      controls = static_cast<std::uint8_t>(controls + (is_control(byte) ? 1 : 0));
      separators = static_cast<std::uint8_t>(separators + (is_separator(byte) ? 1 : 0));
      high += byte >> 7;
    }
  }

  std::uint8_t zeros = 0;
  std::uint8_t controls = 0;
  std::uint8_t separators = 0;
  std::uint8_t high = 0;
};

/// Whether the windows are text in UTF-16 or UTF-32. Integers that are not text have controls, or lack separators.
template <std::size_t UnitBytes, bool IsBigEndian>
bool is_wide_text(const Windows& windows) {
  constexpr std::uint32_t max_code_point = 0x10ffff;
  std::size_t separators = 0;

  for (std::size_t start = 0; start < windows.size(); start += UnitBytes) {
    std::uint32_t unit = 0;
    for (std::size_t byte = 0; byte < UnitBytes; ++byte) {
      unit = unit << 8 | windows[start + (IsBigEndian ? byte : UnitBytes - 1 - byte)];
    }

    // Text seldom has the characters for private use that follow the surrogates, and one random unit in ten is one.
    if (unit == 0 || is_control(unit) || (unit >= 0xe000 && unit < 0xf900) || unit > max_code_point) {
      return false;
    }

    const bool is_ideographic_stop = unit == 0x3001 || unit == 0x3002 || unit == 0xff0c;
    separators += is_separator(unit) || is_ideographic_stop ? 1 : 0;
  }
  return separators >= 3;
}

}  // namespace

int rate_as_text(plugin::Input sample) {
  // Leaves room for a codec that knows the content better, such as one for samples.
  constexpr int likely = plugin::suits + 10;

  if (sample.empty()) {
    return 0;
  }

  const Windows windows = take_windows(sample);
  const ByteCounts counts{windows};

  if (counts.controls == 0 && counts.zeros == 0) {
    return counts.separators >= 3 || (counts.separators > 0 && counts.high == 0) ? plugin::certain : plugin::suits;
  }

  // Such as text files in a tar archive.
  if (counts.controls == 0 && counts.zeros + counts.high < windows.size() / 2 && counts.separators >= 3) {
    return likely;
  }

  const bool is_wide = is_wide_text<2, false>(windows) || is_wide_text<2, true>(windows) ||
                       is_wide_text<4, false>(windows) || is_wide_text<4, true>(windows);
  return is_wide ? likely : 0;
}

}  // namespace coffret::bwt

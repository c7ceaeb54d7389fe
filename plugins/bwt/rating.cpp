// Text in any encoding of single bytes, in UTF-8 or in the older East Asian encodings, has no control characters other
// than spacing. One random byte in ten is one, and machine code and tables have more. So a few windows are enough.
#include "bwt/rating.hpp"

#include <algorithm>
#include <bit>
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

/// Sixteen bytes, as GCC and Clang have them for any CPU. A comparison gives -1 in each lane where it holds.
using Lanes = std::uint8_t __attribute__((vector_size(16)));

/// Other than zero, the spacing from backspace to carriage return, and the escape that colours logs. The units are one
/// character, or Lanes.
template <class Units>
auto is_control(Units units) {
  return (units - 1 < 31) & (units - 8 > 5) & (units != 0x1b);
}

template <class Units>
auto is_separator(Units units) {
  return (units == ' ') | (units == '\n') | (units == '\t') | (units == ',') | (units == ';') | (units == '"') |
         (units == '<');
}

/// How many bytes of the windows pass a test of Lanes.
template <class Test>
std::size_t count_bytes(const Windows& windows, const Test& test) {
  static_assert(Windows{}.size() < 256, "the count must fit a byte");

  Lanes counts{};
  for (std::size_t start = 0; start < windows.size(); start += sizeof(Lanes)) {
    Lanes bytes;
    std::memcpy(&bytes, &windows[start], sizeof bytes);
    counts -= reinterpret_cast<Lanes>(test(bytes));
  }

  const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(counts);
  return (halves[0] + halves[1]) * 0x0101010101010101 >> 56;
}

/// Quiet sound and dim pictures in bytes can lack controls too, but there each byte is close to its neighbour.
bool is_smooth(const Windows& windows) {
  const auto is_close_to_neighbour = [](Lanes bytes) {
    using Pairs = std::uint16_t __attribute__((vector_size(sizeof(Lanes))));

    const auto pairs = reinterpret_cast<Pairs>(bytes);
    return bytes - reinterpret_cast<Lanes>(pairs << 8 | pairs >> 8) + 8 <= 16;
  };
  return count_bytes(windows, is_close_to_neighbour) > windows.size() / 4 * 3;
}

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
  const std::size_t controls = count_bytes(windows, [](Lanes bytes) { return is_control(bytes); });
  const std::size_t zeros = count_bytes(windows, [](Lanes bytes) { return bytes == 0; });
  const std::size_t separators = count_bytes(windows, [](Lanes bytes) { return is_separator(bytes); });
  const std::size_t high = count_bytes(windows, [](Lanes bytes) { return bytes > 0x7f; });

  if (controls == 0 && zeros == 0) {
    const bool has_words = separators >= (high == 0 ? 1 : 3);
    return has_words && !is_smooth(windows) ? plugin::certain : plugin::suits;
  }

  // Such as text files in a tar archive.
  if (controls == 0 && zeros + high < windows.size() / 2 && separators >= 3) {
    return likely;
  }

  const bool is_wide = is_wide_text<2, false>(windows) || is_wide_text<2, true>(windows) ||
                       is_wide_text<4, false>(windows) || is_wide_text<4, true>(windows);
  return is_wide ? likely : 0;
}

}  // namespace coffret::bwt

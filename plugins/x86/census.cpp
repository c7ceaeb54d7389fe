#include "x86/census.hpp"

#include <coffret/plugin.hpp>

#include <algorithm>

namespace coffret::x86 {
namespace {

// These are counts in a whole page. Compiled code has some 300 moves and 100 branches there, and random bytes have 3
// moves and hardly a branch.
constexpr std::size_t moves_of_code = 24;
constexpr std::size_t branches_of_code = 4;

/// A few bytes prove nothing, so a short sample needs as many patterns as one of this size.
constexpr std::size_t min_judged_bytes = 512;

std::size_t per_page(std::size_t count, const Census& census) {
  return count * page_bytes / std::max(census.examined_bytes, min_judged_bytes);
}

}  // namespace

int rating_of(const Census& census) {
  // Text in UTF-8 may have what looks like moves, and tables what looks like branches, but neither has both.
  const std::size_t moves = per_page(census.wide_moves + census.narrow_moves, census);
  const std::size_t evidence = census.branches == 0 ? std::min(moves, moves_of_code - 1) : moves;
  return static_cast<int>(std::min<std::size_t>(evidence * plugin::suits / moves_of_code, plugin::certain));
}

Mode mode_of(const Census& census, Mode previous) {
  const std::size_t moves = per_page(census.wide_moves + census.narrow_moves, census);
  if (moves >= moves_of_code) {
    return census.wide_moves * 16 < census.narrow_moves ? Mode::code32 : Mode::code64;
  }
  return per_page(census.branches, census) >= branches_of_code ? previous : Mode::data;
}

}  // namespace coffret::x86

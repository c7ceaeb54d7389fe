#include "sizes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <limits>

namespace coffret::cli {
namespace {

constexpr std::string_view unit_letters = "KMGTPE";

/// The power of two that a unit stands for.
std::optional<int> unit_shift(std::string unit) {
  std::transform(unit.begin(), unit.end(), unit.begin(), [](unsigned char letter) { return std::toupper(letter); });
  if (unit.empty() || unit == "B") {
    return 0;
  }

  const std::size_t position = unit_letters.find(unit.front());
  const std::string rest = unit.substr(1);
  if (position == std::string_view::npos || !(rest.empty() || rest == "B" || rest == "IB")) {
    return std::nullopt;
  }
  return 10 * static_cast<int>(position + 1);
}

}  // namespace

std::optional<std::uint64_t> parse_size(std::string_view text) {
  long double number = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, failure] = std::from_chars(text.data(), end, number, std::chars_format::fixed);

  const std::optional<int> shift = unit_shift({std::find_if(stop, end, [](char c) { return c != ' '; }), end});
  if (failure != std::errc{} || !shift || std::isdigit(static_cast<unsigned char>(text.front())) == 0) {
    return std::nullopt;
  }

  // "1.024" is more likely a thousand with a separator than a fraction of a byte.
  const long double bytes = std::ldexp(number, *shift);
  const bool has_fraction_of_byte = *shift == 0 && text.find('.') != std::string_view::npos;
  if (has_fraction_of_byte || bytes > static_cast<long double>(std::numeric_limits<std::uint64_t>::max())) {
    return std::nullopt;
  }
  return static_cast<std::uint64_t>(bytes);
}

std::optional<double> parse_percent(std::string text) {
  std::replace(text.begin(), text.end(), ',', '.');

  double percent = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, failure] = std::from_chars(text.data(), end, percent, std::chars_format::fixed);

  const std::string_view unit{stop, end};
  const bool is_valid = failure == std::errc{} && std::isdigit(static_cast<unsigned char>(text.front())) != 0 &&
                        (unit.empty() || unit == "%" || unit == " %");
  return is_valid ? std::optional{percent} : std::nullopt;
}

std::string format_size(std::uint64_t bytes) {
  if (bytes < 1024) {
    return fmt::format("{} B", bytes);
  }

  double amount = static_cast<double>(bytes) / 1024;
  std::size_t unit = 0;
  for (; amount >= 1023.95; amount /= 1024) {
    ++unit;
  }
  return fmt::format("{:.1f} {}iB", amount, unit_letters[unit]);
}

std::string format_share(std::uint64_t part, std::uint64_t whole) {
  return whole == 0 ? "-" : fmt::format("{:.1f}%", 100 * static_cast<double>(part) / static_cast<double>(whole));
}

std::string format_count(std::uint64_t count, std::string_view one, std::string_view many) {
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

}  // namespace coffret::cli

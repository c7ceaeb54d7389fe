#include "console/quantities.hpp"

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
  if (unit.empty() || unit == "B" || unit == "BYTE" || unit == "BYTES") {
    return 0;
  }

  const std::size_t position = unit_letters.find(unit.front());
  const std::string rest = unit.substr(1);
  if (position == std::string_view::npos || !(rest.empty() || rest == "B" || rest == "I" || rest == "IB")) {
    return std::nullopt;
  }
  return 10 * static_cast<int>(position + 1);
}

struct Quantity {
  long double number = 0;
  bool has_fraction = false;
  std::string unit;
};

std::string without_outer_spaces(std::string text) {
  // A number that is copied from a page often has a no-break space before its unit.
  for (const std::string_view space : {"\u00A0", "\u202F"}) {
    for (std::size_t at = 0; (at = text.find(space)) != std::string::npos;) {
      text.replace(at, space.size(), " ");
    }
  }

  constexpr std::string_view spaces = " \t\r\n";
  text.erase(text.find_last_not_of(spaces) + 1);
  return text.erase(0, text.find_first_not_of(spaces));
}

std::optional<Quantity> parse_quantity(std::string_view given) {
  const std::string text = without_outer_spaces(std::string{given});
  std::string digits = text.substr(0, text.find_first_not_of("0123456789.,"));

  // "1,024" is a thousand to some and a fraction to others.
  if (const std::size_t comma = digits.find(','); comma != std::string::npos && digits.size() - comma != 4) {
    digits[comma] = '.';
  }

  Quantity quantity{.has_fraction = digits.find('.') != std::string::npos,
                    .unit = without_outer_spaces(text.substr(digits.size()))};
  const char* const end = digits.data() + digits.size();
  const auto [stop, failure] = std::from_chars(digits.data(), end, quantity.number, std::chars_format::fixed);
  return failure == std::errc{} && stop == end ? std::optional{quantity} : std::nullopt;
}

}  // namespace

std::optional<std::uint64_t> parse_size(std::string_view text) {
  const std::optional<Quantity> quantity = parse_quantity(text);
  const std::optional<int> shift = quantity ? unit_shift(quantity->unit) : std::nullopt;
  if (!quantity || !shift) {
    return std::nullopt;
  }

  // "1.024" is more likely a thousand with a separator than a fraction of a byte.
  const long double bytes = std::ldexp(quantity->number, *shift);
  const bool has_fraction_of_byte = *shift == 0 && quantity->has_fraction;
  if (has_fraction_of_byte || bytes > static_cast<long double>(std::numeric_limits<std::uint64_t>::max())) {
    return std::nullopt;
  }
  return static_cast<std::uint64_t>(bytes);
}

std::optional<double> parse_percent(std::string_view text) {
  const std::optional<Quantity> quantity = parse_quantity(text);
  if (!quantity || !(quantity->unit.empty() || quantity->unit == "%")) {
    return std::nullopt;
  }
  return static_cast<double>(quantity->number);
}

std::string format_size(std::uint64_t bytes) {
  if (bytes < 1024) {
    return fmt::format("{} B", bytes);
  }

  double amount = static_cast<double>(bytes) / 1024;
  std::size_t unit = 0;
  while (amount >= 1023.95) {
    amount /= 1024;
    ++unit;
  }
  return fmt::format("{:.1f} {}iB", amount, unit_letters[unit]);
}

std::string format_share(std::uint64_t part, std::uint64_t whole) {
  return whole == 0 ? "-" : fmt::format("{:.1f}%", 100 * static_cast<double>(part) / static_cast<double>(whole));
}

std::string format_clock(double seconds) {
  constexpr double longest_seconds = 100 * 3600 - 1;

  const auto whole = static_cast<unsigned>(std::ceil(std::min(seconds, longest_seconds)));
  return whole < 3600 ? fmt::format("{}:{:02}", whole / 60, whole % 60)
                      : fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

std::string format_duration(double seconds) {
  if (seconds < 60) {
    return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 2 : 1);
  }

  const long whole = std::lround(seconds);
  return whole < 3600 ? fmt::format("{} min {} s", whole / 60, whole % 60)
                      : fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

std::string format_count(std::uint64_t count, std::string_view one, std::string_view many) {
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

}  // namespace coffret::cli

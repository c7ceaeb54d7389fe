#include "huffman/table/weights.hpp"

#include "huffman/code_tree.hpp"

#include <algorithm>
#include <charconv>
#include <limits>
#include <optional>
#include <string>

namespace coffret::huffman {
namespace {

constexpr int max_weight_digits = 14;
static_assert(symbol_count * 100'000'000'000'000 < weight_limit);

constexpr std::size_t max_number_bytes = 400;

/// digits × 10^exponent, exactly. The digits neither start nor end with a zero, so zero has none.
struct Decimal {
  std::string digits;
  int exponent = 0;

  bool operator==(const Decimal&) const = default;
};

bool are_digits(std::string_view text) {
  return text.find_first_not_of("0123456789") == std::string_view::npos;
}

/// With each mark that can only stand between thousands made a space.
std::string with_plain_spaces(std::string_view field) {
  std::string text{field};
  for (const std::string_view mark : {"\u00a0", "\u202f", "'"}) {
    for (std::size_t place = 0; (place = text.find(mark, place)) != std::string::npos;) {
      text.replace(place, mark.size(), " ");
    }
  }

  return text;
}

/// Takes the marks out of "1,234,567". False if one stands anywhere but between thousands.
bool remove_thousands_marks(std::string& whole, char mark) {
  const auto is_mark = [mark](char character) { return character == mark || character == ' '; };
  if (std::none_of(whole.begin(), whole.end(), is_mark)) {
    return true;
  }

  for (std::size_t position = 0; position < whole.size(); ++position) {
    if (is_mark(whole[position]) != ((whole.size() - position) % 4 == 0)) {
      return false;
    }
  }

  const bool starts_well = whole[0] != '0' && !is_mark(whole[0]);
  std::erase_if(whole, is_mark);
  return starts_well;
}

/// Takes a last "%" or "e-3" off the text, and returns its power of ten.
std::optional<int> remove_scale(std::string& text) {
  if (text.ends_with('%')) {
    text.pop_back();
    text.erase(text.find_last_not_of(' ') + 1);
    return -2;
  }

  const std::size_t start = text.find_first_of("eE");
  if (start == std::string::npos) {
    return 0;
  }

  std::int16_t exponent = 0;
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data() + start + (text[start + 1] == '+' ? 2 : 1), end, exponent);
  text.erase(start);
  return result.ec == std::errc{} && result.ptr == end ? std::optional<int>{exponent} : std::nullopt;
}

std::optional<Decimal> parse_decimal(std::string_view field, char decimal_mark) {
  if (field.size() > max_number_bytes) {
    return std::nullopt;
  }

  std::string whole = with_plain_spaces(field);
  whole.erase(whole.find_last_not_of(' ') + 1).erase(0, whole.find_first_not_of(' '));
  const std::optional<int> scale = remove_scale(whole);

  const std::size_t mark = std::min(whole.find(decimal_mark), whole.size());
  const std::string fraction = whole.substr(std::min(mark + 1, whole.size()));
  whole.erase(mark);
  if (!scale || !remove_thousands_marks(whole, decimal_mark == '.' ? ',' : '.')) {
    return std::nullopt;
  }

  std::string digits = whole + fraction;
  if (digits.empty() || !are_digits(digits)) {
    return std::nullopt;
  }

  digits.erase(digits.find_last_not_of('0') + 1);
  const int exponent = *scale + static_cast<int>(whole.size()) - static_cast<int>(digits.size());
  digits.erase(0, digits.find_first_not_of('0'));
  return Decimal{digits, digits.empty() ? 0 : exponent};
}

/// In units of the finest digit that any of them has, or coarser if the largest would get too long.
std::vector<std::uint64_t> to_whole_numbers(const std::vector<Decimal>& numbers) {
  int finest = std::numeric_limits<int>::max();
  int unit = std::numeric_limits<int>::min();
  for (const Decimal& number : numbers) {
    if (!number.digits.empty()) {
      finest = std::min(finest, number.exponent);
      unit = std::max(unit, number.exponent + static_cast<int>(number.digits.size()) - max_weight_digits);
    }
  }
  unit = std::max(unit, finest);

  std::vector<std::uint64_t> weights;
  for (Decimal number : numbers) {
    if (number.digits.empty()) {
      weights.push_back(0);
    } else {
      number.digits.resize(std::max(static_cast<int>(number.digits.size()) + number.exponent - unit, 0), '0');
      weights.push_back(number.digits.empty() ? 1 : std::stoull(number.digits));
    }
  }

  return weights;
}

/// The column as it reads with one decimal mark, up to the first row where it does not.
std::vector<Decimal> read_decimals(const std::vector<Row>& rows, std::size_t column, char decimal_mark) {
  std::vector<Decimal> numbers;
  for (const Row& row : rows) {
    const std::optional<Decimal> number = parse_decimal(row.field(column), decimal_mark);
    if (!number) {
      break;
    }
    numbers.push_back(*number);
  }

  return numbers;
}

[[noreturn]] void fail_weight(const Row& row, std::string_view field) {
  if (field.find_first_not_of(' ') == std::string_view::npos) {
    row.fail("the weight is missing");
  }

  row.fail("the weight " + quoted_field(field) +
           (is_weight(field) ? " has another decimal mark than those above it" : " is not a number of 0 or more"));
}

}  // namespace

bool is_weight(std::string_view field) {
  return parse_decimal(field, '.') || parse_decimal(field, ',');
}

std::vector<std::uint64_t> read_weights(const std::vector<Row>& rows, std::size_t column, char separator) {
  const std::vector<Decimal> with_point = read_decimals(rows, column, '.');
  const std::vector<Decimal> with_comma = read_decimals(rows, column, ',');

  if (const std::size_t read_count = std::max(with_point.size(), with_comma.size()); read_count < rows.size()) {
    fail_weight(rows[read_count], rows[read_count].field(column));
  }
  if (with_point.size() != with_comma.size()) {
    return to_whole_numbers(with_point.size() == rows.size() ? with_point : with_comma);
  }

  // Both marks fit. Where commas separate the fields, a point is a decimal point; any other doubt is the user's.
  std::vector<std::uint64_t> weights = to_whole_numbers(with_point);
  if (weights != to_whole_numbers(with_comma)) {
    const Row& row =
        rows[std::mismatch(with_point.begin(), with_point.end(), with_comma.begin()).first - with_point.begin()];
    if (separator != ',' || row.field(column).find(',') != std::string_view::npos) {
      row.fail("the mark in " + quoted_field(row.field(column)) +
               " could stand before decimals or between thousands; add a 0 to decimals, or remove it from thousands");
    }
  }

  return weights;
}

}  // namespace coffret::huffman

#include "lzw/listing.hpp"

#include "lzw/phrase_text.hpp"
#include "lzw/take_front.hpp"

#include <algorithm>
#include <span>

namespace coffret::lzw {
namespace {

constexpr std::size_t max_rows = 200;
constexpr std::size_t max_shown_phrase_bytes = 48;
constexpr std::size_t cell_width = 7;

}  // namespace

std::string counted(std::size_t count, std::string_view noun) {
  return std::to_string(count) + ' ' + std::string{noun} + (count == 1 ? "" : "s");
}

Listing::Listing(std::initializer_list<std::string_view> headings) : number_columns_{headings.size() - 1} {
  for (const std::string_view heading : std::span{headings}.first(number_columns_)) {
    add_cell(heading);
  }
  text_ += std::string{std::span{headings}.back()} + '\n';
}

std::string Listing::quoted(plugin::Input phrase) const {
  const std::string shown = row_count_ < max_rows ? quote(take_front(phrase, max_shown_phrase_bytes)) : "";
  return phrase.empty() ? shown : shown + "...";
}

void Listing::add(std::initializer_list<std::size_t> numbers, plugin::Input phrase) {
  add_remark(numbers, quoted(phrase));
}

void Listing::add_remark(std::initializer_list<std::size_t> numbers, std::string_view remark) {
  if (++row_count_ > max_rows) {
    return;
  }

  for (const std::size_t number : numbers) {
    add_cell(std::to_string(number));
  }
  for (std::size_t column = numbers.size(); column < number_columns_; ++column) {
    add_cell("");
  }
  text_ += std::string{remark} + '\n';
}

std::string Listing::text() const {
  return row_count_ > max_rows ? text_ + "... and " + counted(row_count_ - max_rows, "more row") + '\n' : text_;
}

void Listing::add_cell(std::string_view cell) {
  text_.append(cell_width - std::min(cell_width, cell.size()), ' ').append(cell).append("  ");
}

}  // namespace coffret::lzw

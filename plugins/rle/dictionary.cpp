#include "rle/dictionary.hpp"

#include "rle/explanation.hpp"
#include "rle/survey.hpp"

#include <charconv>
#include <iomanip>
#include <sstream>

namespace coffret::rle {
namespace {

/// Converts between an element and the number whose hex digits show its bytes in stored order.
std::uint64_t reverse_bytes(std::uint64_t value, std::size_t width_bytes) {
  return __builtin_bswap64(value) >> (8 * (max_width_bytes - width_bytes));
}

Element parse_value(const std::string& digits, std::size_t width_bytes) {
  std::uint64_t number = 0;
  const char* end = digits.data() + digits.size();
  if (digits.size() != 2 * width_bytes || std::from_chars(digits.data(), end, number, 16).ptr != end) {
    plugin::fail_dictionary("the value \"" + digits + "\" is not " + std::to_string(2 * width_bytes) + " hex digits");
  }
  return reverse_bytes(number, width_bytes);
}

}  // namespace

Dictionary Dictionary::train(const plugin::Settings& settings, std::span<const plugin::Input> samples,
                             std::size_t max_bytes) {
  if (std::all_of(samples.begin(), samples.end(), [](plugin::Input sample) { return sample.empty(); })) {
    throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED, "there is no data to train on"};
  }
  if (max_bytes == 0) {
    throw plugin::Failure{COFFRET_PLUGIN_UNSUPPORTED, "a dictionary needs room for at least one byte"};
  }

  Palette palette = Survey{settings}.best_palette(samples);
  while (palette.serialized_bytes() > max_bytes) {
    --palette.size;
  }
  return {palette};
}

Dictionary Dictionary::deserialize(plugin::Input bytes) {
  const Palette palette = Palette::read(bytes, COFFRET_PLUGIN_BAD_DICTIONARY);
  if (bytes.size() != palette.serialized_bytes()) {
    plugin::fail_dictionary("bytes follow the palette");
  }
  return {palette};
}

std::vector<std::uint8_t> Dictionary::serialize() const {
  std::vector<std::uint8_t> bytes(palette.serialized_bytes());
  palette.write(bytes.data());
  return bytes;
}

Dictionary Dictionary::parse_text(std::string_view text) {
  std::istringstream words{std::string{text}};
  const auto next_word = [&words] {
    std::string word;
    words >> word;
    return word;
  };

  const std::string width = next_word() == "width" ? next_word() : "";
  if (width != "1" && width != "2" && width != "4" && width != "8") {
    plugin::fail_dictionary("the text must start with \"width\" and 1, 2, 4 or 8");
  }

  Palette palette{.width_bytes = std::stoul(width)};
  for (std::string keyword = next_word(); !keyword.empty(); keyword = next_word()) {
    if (keyword != "value") {
      plugin::fail_dictionary("expected \"value\", not \"" + keyword + "\"");
    }
    if (palette.size == max_palette_size) {
      plugin::fail_dictionary("a dictionary has at most three values");
    }
    palette.values[palette.size++] = parse_value(next_word(), palette.width_bytes);
  }
  return {palette};
}

std::string Dictionary::text() const {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << "width " << palette.width_bytes << '\n' << std::hex << std::setfill('0');

  const auto digit_count = static_cast<int>(2 * palette.width_bytes);
  for (const Element value : std::span{palette.values}.first(palette.size)) {
    text << "value " << std::setw(digit_count) << reverse_bytes(value, palette.width_bytes) << '\n';
  }
  return text.str();
}

std::string Dictionary::table() const {
  return tabulate_palette(palette);
}

}  // namespace coffret::rle

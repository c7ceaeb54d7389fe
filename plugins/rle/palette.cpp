#include "rle/palette.hpp"

namespace coffret::rle {

void Palette::write(std::uint8_t* output) const {
  output[0] = static_cast<std::uint8_t>(std::countr_zero(width_bytes) | size << 2);
  for (std::size_t position = 0; position < size; ++position) {
    std::memcpy(output + 1 + position * width_bytes, &values[position], width_bytes);
  }
}

Palette Palette::read(plugin::Input input, coffret_plugin_status status_if_bad) {
  if (input.empty()) {
    throw plugin::Failure{status_if_bad, "the palette is missing"};
  }
  if (input[0] >> 4 != 0) {
    throw plugin::Failure{status_if_bad, "the palette's first byte has a reserved bit set"};
  }

  Palette palette{.width_bytes = std::size_t{1} << (input[0] & 3), .size = std::size_t{input[0]} >> 2};
  if (input.size() < palette.serialized_bytes()) {
    throw plugin::Failure{status_if_bad, "the palette is cut short"};
  }

  for (std::size_t position = 0; position < palette.size; ++position) {
    palette.values[position] = load_element(&input[1 + position * palette.width_bytes], palette.width_bytes);
  }
  return palette;
}

}  // namespace coffret::rle

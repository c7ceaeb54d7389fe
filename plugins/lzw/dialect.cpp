#include "lzw/dialect.hpp"

#include <algorithm>
#include <array>
#include <string>

namespace coffret::lzw {
namespace {

constexpr std::array<std::uint8_t, 2> compress_magic{0x1f, 0x9d};
constexpr unsigned width_flags = 0x1f;
constexpr unsigned block_mode_flag = 0x80;

Dialect compress_dialect(unsigned flags) {
  Dialect dialect{.range = {byte_codes, flags & width_flags},
                  .group_codes = 8,
                  .header = {compress_magic[0], compress_magic[1], static_cast<std::uint8_t>(flags)}};

  if ((flags & block_mode_flag) != 0) {
    dialect.clear_code = dialect.range.first_new++;
  }
  if (dialect.range.max_bits < min_compress_bits) {
    // Every code but the first defines a phrase.
    dialect.agreed_codes = dialect.range.limit() - dialect.range.first_new + 1;
  }
  return dialect;
}

Dialect gif_dialect(unsigned pixel_bits) {
  const std::uint32_t colours = std::uint32_t{1} << pixel_bits;

  return {.range = {.first_new = colours + 2, .max_bits = image_code_bits, .min_bits = pixel_bits + 1},
          .literal_codes = colours,
          .clear_code = colours,
          .end_code = colours + 1,
          .has_sub_blocks = true,
          .header = {static_cast<std::uint8_t>(pixel_bits)}};
}

Dialect tiff_dialect() {
  // A writer clears the table before the early change would call for 13 bits.
  return {.range = {.first_new = byte_codes + 2, .max_bits = image_code_bits, .early_codes = 1, .unused_codes = 2},
          .clear_code = byte_codes,
          .end_code = byte_codes + 1,
          .bit_order = BitOrder::highest_first,
          .needs_opening_clear = true};
}

Dialect read_compress_header(plugin::Input header) {
  if (!std::equal(compress_magic.begin(), compress_magic.end(), header.begin())) {
    plugin::fail_corrupt("this is not a .Z file, which starts with the bytes 1f 9d");
  }

  const unsigned flags = header.back();
  const unsigned max_bits = flags & width_flags;
  if ((flags & ~(width_flags | block_mode_flag)) != 0) {
    plugin::fail_corrupt("the .Z header has unknown flags");
  }
  if (max_bits < min_code_bits || max_bits > max_code_bits) {
    plugin::fail_corrupt("the .Z header gives a code width of " + std::to_string(max_bits) + ", not 9 to 16");
  }

  return compress_dialect(flags);
}

Dialect read_gif_header(unsigned pixel_bits) {
  if (pixel_bits == 'G') {
    plugin::fail_corrupt("this looks like a whole GIF file; format=gif reads only the data of one image");
  }
  if (pixel_bits < min_pixel_bits || pixel_bits > max_pixel_bits) {
    plugin::fail_corrupt("the minimum code size is " + std::to_string(pixel_bits) + ", not 2 to 8");
  }

  return gif_dialect(pixel_bits);
}

}  // namespace

Dialect Dialect::for_writing(const EncoderOptions& options) {
  if (options.format == Format::compress) {
    return compress_dialect(block_mode_flag | options.max_bits);
  }
  return options.format == Format::gif ? gif_dialect(options.pixel_bits) : tiff_dialect();
}

std::size_t Dialect::header_bytes(Format format) {
  if (format == Format::compress) {
    return compress_magic.size() + 1;
  }
  return format == Format::gif ? 1 : 0;
}

Dialect Dialect::read(Format format, plugin::Input header) {
  if (format == Format::compress) {
    return read_compress_header(header);
  }
  return format == Format::gif ? read_gif_header(header.front()) : tiff_dialect();
}

}  // namespace coffret::lzw

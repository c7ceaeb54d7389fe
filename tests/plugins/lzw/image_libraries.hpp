// The LZW of giflib and libtiff, on an image of one row. Each throws if its library fails.
#pragma once

#include <coffret/bytes.hpp>

#include <cstddef>

namespace coffret::test {

/// The image data alone: the minimum code size, the sub-blocks and the terminator. At most 65535 pixels.
Bytes giflib_encode(Bytes pixels, int pixel_bits);
Bytes giflib_decode(const Bytes& image_data, std::size_t pixel_count);

/// The strip alone.
Bytes libtiff_encode(Bytes pixels);
Bytes libtiff_decode(Bytes strip, std::size_t pixel_count);

}  // namespace coffret::test

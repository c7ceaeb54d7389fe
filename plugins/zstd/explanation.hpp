// What a frame's headers tell, in words (RFC 8878, section 3.1.1).
#pragma once

#include <coffret/plugin.hpp>

namespace coffret::zstd {

/// `frame` is trusted: FrameEncoder has made it, of `decoded_bytes`.
std::string explain_frame(plugin::Input frame, std::size_t decoded_bytes);

}  // namespace coffret::zstd

// An RPM package is a few headers and then its payload, a cpio archive that is usually compressed.
#pragma once

#include "streams/input_buffer.hpp"

namespace coffret::cli {

/// If the package states the payload's SHA-256, that is verified at the end: its compression may have no checksum.
Stream rpm_payload(std::unique_ptr<InputBuffer> package);

}  // namespace coffret::cli

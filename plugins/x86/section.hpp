#pragma once

#include <coffret/plugin.hpp>

#include "x86/layout.hpp"

namespace coffret::x86 {

/// Removes the first bytes, and returns them. `what` names the whole, for the message if it is too short.
inline plugin::Input take(plugin::Input& bytes, std::size_t size_bytes, const char* what) {
  if (size_bytes > bytes.size()) {
    plugin::fail_corrupt(std::string{what} + " ends too soon");
  }

  const plugin::Input taken = bytes.first(size_bytes);
  bytes = bytes.subspan(size_bytes);
  return taken;
}

struct Run {
  Mode mode;
  plugin::Input text;
};

/// What is left to read of a section's streams.
struct Section {
  std::array<plugin::Input, stream_count> streams;

  /// Removes the first section from the block.
  static Section read(plugin::Input& block) {
    const plugin::Input header = take(block, section_header_bytes, "the block");

    Section section;
    for (std::size_t stream = 0; stream < stream_count; ++stream) {
      section.streams[stream] = take(block, load_le32(&header[stream * sizeof(std::uint32_t)]), "the block");
    }
    return section;
  }

  Run read_run() {
    const std::uint32_t field = load_le32(take(streams[runs], run_bytes, "the stream of runs").data());
    const auto mode = static_cast<Mode>(field % (1U << run_mode_bits));
    const std::size_t text_bytes = field >> run_mode_bits;

    if (mode > Mode::code32 || text_bytes == 0) {
      plugin::fail_corrupt("a run is empty or has an unknown mode");
    }
    return {mode, take(streams[text], text_bytes, "the text")};
  }
};

}  // namespace coffret::x86

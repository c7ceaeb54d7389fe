#include "recoding_notes.hpp"

#include <coffret/codec.hpp>

#include "console/quantities.hpp"
#include "options/writing.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::cli {

void RecodingNotes::compare_levels() {
  // A version's files may have been stored by any version before it.
  int level = min_level;
  for (const VersionInfo& version : input_.versions) {
    if (version.number <= input_.version) {
      level = std::max(level, version.level.value_or(default_level));
    }
  }

  has_noted_level_ = level > default_level && !arguments_.has("level");
  if (has_noted_level_) {
    console_.note(
        fmt::format("{}: it was written at level {}, and is recoded at level {}\n  --level {} keeps it as small",
                    input_name_, level, default_level, level));
  }
}

void RecodingNotes::compare_sizes(std::uint64_t output_bytes, double output_recovery_percent) const {
  const auto is_chosen = [&](const Option& option) {
    return option.name != threads_option.name && arguments_.has(option.name);
  };
  if (has_noted_level_ || std::ranges::any_of(coding_options(), is_chosen)) {
    return;
  }

  // The margin is for the frames of encryption, and for parity, which comes in whole shards.
  double expected_bytes = 0;
  double margin_bytes = 1024;
  for (const VersionInfo& version : input_.versions) {
    if (version.number <= input_.version) {
      expected_bytes += static_cast<double>(version.stored_bytes) * (100 + output_recovery_percent) /
                        (100 + version.recovery_percent);
      margin_bytes += version.recovery_percent != output_recovery_percent ? 32 * 1024 : 0;
    }
  }

  if (static_cast<double>(output_bytes) > expected_bytes * 1.05 + margin_bytes) {
    console_.note(fmt::format(
        "{}: recoded with the default options, it has grown from about {} to {}\n"
        "  it may have been written with a higher --level, or another --codec, --block-size or --dictionary",
        input_name_, format_size(static_cast<std::uint64_t>(expected_bytes)), format_size(output_bytes)));
  }
}

}  // namespace coffret::cli

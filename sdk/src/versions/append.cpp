// Opening a Writer on an archive that exists.
#include <coffret/writer.hpp>

#include "frames/tail.hpp"
#include "io/append_sink.hpp"
#include "versions/version_merger.hpp"
#include "write/writer_state.hpp"

namespace coffret {

Writer Writer::append(const std::filesystem::path& path, const WriterOptions& options) {
  auto state = std::make_unique<State>(path, options);

  with_context(state->name, [&] {
    auto sink = std::make_unique<io::AppendSink>(path);
    auto last = std::make_unique<versions::LastVersion>(sink->earlier_bytes(), state->options);
    if (last->tail.size_bytes > 0) {
      state->reporter.warning(frames::trailing_bytes(last->tail.size_bytes).within(state->name).what() +
                              std::string{"\n  they are left as they are, and the new version follows them"});
    }
    if (options.recovery_percent.value_or(0) > 0 && last->commit.recovery_permyriad == 0) {
      state->reporter.notice(
          state->name + ": the parity covers only what is added from now on, not the files that are stored already",
          {Remedy::copy_with_recovery});
    }

    state->merger = std::make_unique<versions::VersionMerger>(*last, state->reporter);
    state->previous_version = std::move(last);
    state->sink = sink.get();
    state->own_sink = std::move(sink);
  });
  return Writer{std::move(state)};
}

}  // namespace coffret

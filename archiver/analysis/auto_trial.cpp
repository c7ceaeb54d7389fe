#include "analysis/auto_trial.hpp"

#include <coffret/reader.hpp>

#include "os/isolation.hpp"

namespace coffret::cli {

AutoTrial AutoTrial::run(WriterOptions options, const TrialPlan& plan, ByteView sample) {
  plan.on_start("auto");
  options.level = plan.level;
  options.threads = 1;
  options.block_bytes = WriterOptions::block_bytes_by_level;

  // The other trials see repeats too, so that the sizes can be compared.
  options.deduplicate = false;

  const std::string archive = os::run_isolated([&] {
    const std::uint64_t blocks = sample.size() / WriterOptions::default_block_bytes + 1;
    os::restart_time_limit(static_cast<unsigned>(plan.limit_seconds * blocks));

    MemorySink sink;
    Writer writer{sink, options};
    writer.add_bytes("sample", sample);
    writer.close();
    return std::string{view_as_text(sink.bytes())};
  });

  return {Reader{view_as_bytes(archive), {.threads = 1, .codecs = options.codecs}}.info().choices};
}

std::uint64_t AutoTrial::stored_bytes() const {
  std::uint64_t bytes = 0;
  for (const ChoiceInfo& choice : choices) {
    bytes += choice.blocks.stored_bytes;
  }
  return bytes;
}

}  // namespace coffret::cli

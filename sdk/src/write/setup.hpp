// The sink, the options and the previous version, in one struct from which each stage of writing is constructed. The
// stages keep no Setup, but all that it refers to outlives them.
#pragma once

#include <coffret/writer.hpp>

#include "base/worker_pool.hpp"
#include "codec/coding_plan.hpp"
#include "format/header.hpp"
#include "write/cut_rule.hpp"
#include "write/layout.hpp"
#include "write/previous_version.hpp"

#include <cmath>

namespace coffret::write {

struct CodingPlans {
  codec::CodingPlan blocks;
  codec::CodingPlan metadata;
  std::shared_ptr<const codec::Classifier> classifier;  ///< for `blocks`
};

inline CutRule cut_rule_for(const WriterOptions& options, const CodingPlans& plans) {
  return {block_bytes_for(options, plans.blocks), options.deduplicate, plans.classifier};
}

struct Setup {
  /// What is kept for a sink that cannot read back. With it, a writer on two threads stays within 128 MiB.
  static constexpr std::uint64_t reach_in_memory_bytes = 40 * format::mebibyte;
  static_assert(reach_in_memory_bytes <= format::Header::pipe_reach_bytes);

  Sink& sink;
  const WriterOptions& options;
  const CodingPlans& plans;
  PreviousVersion* previous_version = nullptr;  ///< null for the first version
  bool is_own_sink = false;

  /// If set, it has the chunks of all earlier versions already, and is given this version's too.
  ChunkIndex* known_chunks = nullptr;

  Layout layout = Layout::of(options, plans.blocks, is_encrypted());

  /// A caller's sink is promised the calling thread, and only there can a signal end a wait for a pipe.
  bool writes_behind() const {
    return is_own_sink && sink.can_read_back() && WorkerPool::size_for(options.threads) > 1;
  }

  bool is_encrypted() const {
    return previous_version != nullptr ? previous_version->key.has_value() : options.passphrase.has_value();
  }

  /// How far before the open stretch a repeat may be found.
  std::uint64_t sharing_reach_bytes() const {
    if (!options.deduplicate) {
      return 0;
    }
    return sink.can_read_back() ? format::Header::unbounded_reach_bytes : reach_in_memory_bytes;
  }

  /// How far before its segment a chunk may lie. Where segments share their blocks, those lie before all but the first.
  std::uint64_t reach_bytes() const {
    constexpr std::uint64_t frames_bytes = format::mebibyte;
    const std::uint64_t sharing_bytes = sharing_reach_bytes();
    const bool is_unbounded = sharing_bytes == format::Header::unbounded_reach_bytes;
    return is_unbounded || !layout.gathers ? sharing_bytes : sharing_bytes + layout.max_stretch_bytes() + frames_bytes;
  }

  std::uint32_t recovery_permyriad() const {
    if (options.recovery_percent) {
      return static_cast<std::uint32_t>(std::lround(*options.recovery_percent * 100));
    }

    const std::uint32_t inherited = previous_version != nullptr ? previous_version->commit.recovery_permyriad : 0;
    return inherited > 0 ? std::max(inherited, format::min_recovery_permyriad) : 0;
  }

  format::Features features() const {
    using format::Features;
    const bool is_later = previous_version != nullptr;
    return {.needed_to_write = recovery_permyriad() > 0 ? Features::recovery : 0,
            .needed_to_read = (reach_bytes() > 0 || is_later ? Features::shared_chunks : 0) |
                              (is_encrypted() ? Features::encryption : 0) | (is_later ? Features::later_version : 0)};
  }
};

}  // namespace coffret::write

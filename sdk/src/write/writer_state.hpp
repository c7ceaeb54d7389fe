// The inside of a Writer. disk/ adds trees through it.
#pragma once

#include <coffret/samples.hpp>
#include <coffret/writer.hpp>

#include "base/error_context.hpp"
#include "base/reporter.hpp"
#include "write/archive_builder.hpp"

#include <optional>

namespace coffret {

struct Writer::State {
  State(Sink* given_sink, const std::filesystem::path& path, WriterOptions given_options);

  /// Runs a part of the job. If it throws, the archive can no longer be trusted to be whole, so it is never closed.
  template <class Action>
  void run(Action&& action) {
    if (!is_open) {
      throw Error{ErrorCode::invalid_argument, "the writer is closed, or has failed"};
    }

    is_open = false;
    with_context(name, action);
    is_open = true;
  }

  /// The first call starts the archive, and so settles the options.
  write::ArchiveBuilder& builder();

  void learn_dictionary(const Samples& samples);

  WriterOptions options;
  write::CodingPlans plans;
  std::filesystem::path archive_path;  ///< empty for the caller's own sink
  std::string name;
  Reporter reporter;
  bool is_open = true;
  std::optional<FileSink> file;
  Sink* sink;
  std::optional<write::ArchiveBuilder> started_builder;
};

}  // namespace coffret

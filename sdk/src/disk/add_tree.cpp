// The parts of Writer and Samples that read trees from disk.
#include <coffret/samples.hpp>
#include <coffret/writer.hpp>

#include "disk/tree_walk.hpp"
#include "write/writer_state.hpp"

namespace coffret {
namespace {

disk::TakeEntry taking_samples(Samples& samples, const Reporter& reporter) {
  return [&](const Entry& entry, Source* content) {
    reporter.check_cancelled();
    if (content != nullptr) {
      samples.add_stream(*content, entry.size);
    }
  };
}

}  // namespace

void Writer::add_tree(const std::filesystem::path& path, const TreeOptions& options) {
  add_trees({path}, options);
}

void Writer::add_trees(const std::vector<std::filesystem::path>& paths, const TreeOptions& options) {
  state_->run([&] {
    disk::walk_trees(paths, options, {state_->sink->descriptor(), state_->archive_path}, state_->reporter,
                     [&](Entry entry, Source* content) { state_->builder().add(std::move(entry), content); });
  });
}

void Writer::train(const std::vector<std::filesystem::path>& paths, const TreeOptions& options) {
  state_->run([&] {
    // Trouble with an input is reported when it is added.
    const Reporter quiet{{.on_problem = [](const Problem&) {}, .cancel = state_->options.observer.cancel}};

    Samples samples;
    disk::walk_trees(paths, options, {state_->sink->descriptor(), state_->archive_path}, quiet,
                     taking_samples(samples, quiet));
    state_->learn_dictionary(samples);
  });
}

void Samples::add_tree(const std::filesystem::path& path, const Observer& observer) {
  // The walk's notices are about names in an archive.
  const Reporter reporter{{.on_problem = observer.on_problem, .cancel = observer.cancel}};
  disk::walk_trees({path}, {}, {-1, ""}, reporter, taking_samples(*this, reporter));
}

}  // namespace coffret

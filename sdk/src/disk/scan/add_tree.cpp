// The parts of Writer and Samples that read trees from disk.
#include <coffret/samples.hpp>
#include <coffret/writer.hpp>

#include "disk/scan/change_detection.hpp"
#include "disk/scan/replaced_trees.hpp"
#include "disk/scan/tree_walk.hpp"
#include "os/directory.hpp"
#include "write/writer_state.hpp"

#include <algorithm>
#include <optional>
#include <set>

namespace coffret {
namespace {

disk::TakeEntry taking_samples(Samples& samples, const Reporter& reporter) {
  return [&](const Entry& entry, Source* content, const disk::Origin& origin) {
    reporter.check_cancelled();
    if (content != nullptr && !origin.is_stream) {
      samples.add_stream(*content, entry.size);
    }
  };
}

/// For a walk ahead of the real one. Trouble with an input is reported when it is added.
Reporter quiet_reporter(const Observer& observer) {
  return Reporter{{.on_problem = [](const Problem&) {}, .cancel = observer.cancel}};
}

/// The stored names of all files that have more than one. No content is read.
std::set<std::string> find_linked_names(const std::vector<std::filesystem::path>& paths, const TreeOptions& options,
                                        const disk::OwnArchive& own_archive, const Reporter& quiet) {
  std::set<std::string> names;
  const auto take = [&](const Entry& entry, Source* /*content*/, const disk::Origin& /*origin*/) {
    quiet.check_cancelled();
    if (entry.type == EntryType::hard_link) {
      names.insert({entry.link_target, entry.path});
    }
  };

  disk::walk_trees(paths, {options, own_archive, quiet, take});
  return names;
}

/// The directory that "." stands for has no entry, so a walk does not tell.
bool is_top_a_mount_point(const std::vector<std::filesystem::path>& paths, const TreeOptions& options) {
  return std::ranges::any_of(paths, [&](const std::filesystem::path& path) {
    if (!stored_name(path.native()).empty()) {
      return false;
    }
    const os::Descriptor top = os::Descriptor::try_open(options.directory / path, os::OpenFor::listing);
    return top && os::is_mount_point(top.get());
  });
}

}  // namespace

void Writer::add_tree(const std::filesystem::path& path, const TreeOptions& options) {
  add_trees({path}, options);
}

void Writer::add_trees(const std::vector<std::filesystem::path>& paths, const TreeOptions& options) {
  state_->run([&] {
    if (options.reproducible) {
      state_->write_as_to_a_file();
    }

    const disk::ReplacedTrees trees = state_->merger
                                          ? disk::drop_replaced_trees(paths, options, *state_->merger, state_->reporter)
                                          : disk::ReplacedTrees{paths};
    const std::vector<std::filesystem::path>& walked = trees.to_walk;
    const disk::OwnArchive own_archive{state_->sink->descriptor(), state_->archive_path};
    std::optional<std::set<std::string>> linked_names;
    disk::ChangeDetector detector{options};

    state_->knows_mount_points = !options.reproducible;
    if (!options.reproducible && is_top_a_mount_point(walked, options)) {
      state_->mount_points.insert("");
    }

    const auto take = [&](Entry entry, Source* content, const disk::Origin& origin) {
      if (origin.is_mount_point && !options.reproducible) {
        state_->mount_points.insert(entry.path);
      }

      // A file's count of names includes those outside the trees, which differ between two copies of them.
      if (options.reproducible && entry.has_hard_links) {
        if (!linked_names) {
          linked_names = find_linked_names(walked, options, own_archive, quiet_reporter(state_->options.observer));
        }
        entry.has_hard_links = linked_names->contains(entry.path);
      }

      // A first version has no stamps, so that the same tree gives the same bytes.
      write::ChangeHints hints = state_->merger ? detector.hints_of(origin) : write::ChangeHints{};
      if (options.rehash) {
        hints.reopen = nullptr;
      }
      state_->add(std::move(entry), content, hints);
    };

    const std::unique_ptr<disk::ReadAheadPool> read_ahead =
        disk::make_read_ahead_pool(state_->options.threads, write::cut_rule_for(state_->options, state_->plans));
    if (read_ahead) {
      read_ahead->on_coming = [&](const write::ComingChunks& coming) {
        if (state_->started_builder) {
          state_->started_builder->expect(coming);
        }
      };
    }
    disk::walk_trees(walked, {.options = options,
                              .own_archive = own_archive,
                              .reporter = state_->reporter,
                              .take = take,
                              .skipped_directories = trees.spared,
                              .read_ahead = read_ahead.get(),
                              .takes_all_content = !state_->merger || options.rehash});
  });
}

void Writer::train(const std::vector<std::filesystem::path>& paths, const TreeOptions& options) {
  state_->run([&] {
    const Reporter quiet = quiet_reporter(state_->options.observer);
    Samples samples;
    const disk::OwnArchive own_archive{state_->sink->descriptor(), state_->archive_path};
    disk::walk_trees(paths, {options, own_archive, quiet, taking_samples(samples, quiet)});
    state_->learn_dictionary(samples);
  });
}

void Samples::add_tree(const std::filesystem::path& path, const Observer& observer) {
  // The walk's notices are about names in an archive.
  const Reporter reporter{{.on_problem = observer.on_problem, .cancel = observer.cancel}};
  const TreeOptions options;
  disk::walk_trees({path}, {options, {-1, ""}, reporter, taking_samples(*this, reporter)});
}

}  // namespace coffret

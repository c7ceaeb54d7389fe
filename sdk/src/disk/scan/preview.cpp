#include <coffret/preview.hpp>

#include "disk/scan/change_detection.hpp"
#include "disk/scan/replaced_trees.hpp"
#include "disk/scan/tree_walk.hpp"
#include "os/descriptor.hpp"
#include "reader/reader_state.hpp"
#include "versions/version_previewer.hpp"

namespace coffret {

void preview_trees(const std::vector<std::filesystem::path>& paths, const TreeOptions& trees,
                   const std::function<void(const Entry&)>& visit, const PreviewOptions& options) {
  const os::Descriptor existing =
      options.append ? os::Descriptor::try_open(options.archive, os::OpenFor::identifying) : os::Descriptor{};
  const disk::OwnArchive own_archive{existing.get(), options.append ? "" : options.archive};
  const Reporter reporter{options.observer};

  const auto take = [&](const Entry& entry, Source* /*content*/, const disk::Origin& /*origin*/) {
    reporter.check_cancelled();
    visit(entry);
  };
  const disk::Detail detail = options.status_only ? disk::Detail::status_only : disk::Detail::everything;
  disk::walk_trees(paths, {trees, own_archive, reporter, take, detail});
}

void Writer::preview_version(const Reader& last, const std::vector<std::filesystem::path>& paths,
                             const TreeOptions& trees, const VersionPreview& preview) {
  const Reporter reporter{preview.observer};
  const auto tell = [&](Change change, const Entry& entry) {
    if (preview.on_change) {
      preview.on_change(change, entry);
    }
  };

  reader::IndexedReader& indexed = last.state_->indexed();
  versions::VersionPreviewer previewer{indexed.archive, indexed.lookup};
  for (const std::string& path : preview.removed) {
    previewer.drop(write::held_root(path, &previewer));
  }

  const disk::ReplacedTrees replaced = disk::drop_replaced_trees(paths, trees, previewer, reporter);
  disk::ChangeDetector detector{trees};
  const auto take = [&](const Entry& entry, Source* /*content*/, const disk::Origin& origin) {
    reporter.check_cancelled();
    if (const std::optional<Change> change = previewer.add(entry, detector.hints_of(origin))) {
      tell(*change, entry);
    }
  };
  disk::walk_trees(replaced.to_walk, {.options = trees,
                                      .own_archive = {last.state_->input().own_descriptor(), ""},
                                      .reporter = reporter,
                                      .take = take,
                                      .skipped_directories = replaced.spared});

  for (const Entry& entry : last.entries()) {
    if (previewer.is_removed(entry)) {
      tell(Change::removed, entry);
    }
  }
}

}  // namespace coffret

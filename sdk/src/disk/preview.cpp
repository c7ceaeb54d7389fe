#include <coffret/preview.hpp>

#include "disk/tree_walk.hpp"

#include <fcntl.h>

namespace coffret {

void preview_trees(const std::vector<std::filesystem::path>& paths, const TreeOptions& trees,
                   const std::function<void(const Entry&)>& visit, const PreviewOptions& options) {
  const io::Descriptor existing{options.append ? open(options.archive.c_str(), O_PATH | O_CLOEXEC) : -1};
  const disk::OwnArchive own_archive{existing.get(), options.append ? "" : options.archive};
  const Reporter reporter{options.observer};

  const auto take = [&](const Entry& entry, Source* /*content*/) {
    reporter.check_cancelled();
    visit(entry);
  };
  const disk::Detail detail = options.status_only ? disk::Detail::status_only : disk::Detail::everything;
  disk::walk_trees(paths, {trees, own_archive, reporter, take, detail});
}

}  // namespace coffret

#include "disk/diff/disk_side.hpp"

#include "disk/children.hpp"
#include "disk/file_content.hpp"
#include "format/limits.hpp"
#include "format/path.hpp"
#include "os/node.hpp"

namespace coffret::disk {
namespace {

/// Small enough to stay in the processor's cache until it is compared.
constexpr std::size_t compared_run_bytes = 128 * format::kibibyte;

class DiskContent final : public compare::Content {
 public:
  DiskContent(os::Descriptor file, const os::Status& status, ByteSpan room)
      : file_{std::move(file)}, content_{file_.get(), status}, room_{room} {}

  Run next_run() override {
    filled_bytes_ = content_.read(room_);
    return filled_bytes_ > 0 ? Run{filled_bytes_} : Run{content_.skip_hole(), true};
  }

  ByteView bytes() override { return room_.first(filled_bytes_); }

 private:
  os::Descriptor file_;
  FileContent content_;
  ByteSpan room_;
  std::size_t filled_bytes_ = 0;
};

}  // namespace

DiskSide::DiskSide(os::Descriptor top, const Archive& archive, Tolerances& tolerances)
    : archive_{archive}, tolerances_{tolerances}, room_{compared_run_bytes} {
  bases_.push_back({"", DirectoryCursor{std::make_shared<os::Descriptor>(std::move(top))}});
}

int DiskSide::enter(std::string_view path) {
  while (!format::is_within(path, bases_.back().path)) {
    bases_.pop_back();
  }

  Base& base = bases_.back();
  path.remove_prefix(std::min(path.size(), base.path.empty() ? 0 : base.path.size() + 1));
  return base.cursor.enter(path)->get();
}

bool DiskSide::follow_link(int directory, const std::string& name, const std::string& path) {
  auto target = os::Descriptor::try_open(directory, name, os::OpenFor::entering, os::Symlinks::follow);
  if (!target) {
    return false;
  }

  bases_.push_back({path, DirectoryCursor{std::make_shared<os::Descriptor>(std::move(target))}});
  return true;
}

std::vector<std::string> DiskSide::names_in(const compare::Item& directory) {
  std::vector<std::string> names;
  auto open =
      os::Descriptor::open(enter(directory.path), ".", os::OpenFor::listing, os::Symlinks::follow, "cannot list");
  for (Child& child : list_children(std::move(open))) {
    names.push_back(std::move(child.name));
  }
  return names;
}

std::optional<compare::Item> DiskSide::find(const compare::Item& directory, const std::string& name,
                                            const compare::Item* stored) {
  const int parent = enter(directory.path);
  const os::Node node{parent, name};
  const std::optional<os::Status> status = os::find_status(parent, name);

  // No archive holds a socket, or itself.
  if (!status || !status->type || (stored == nullptr && status->identity == archive_.identity)) {
    return std::nullopt;
  }

  compare::Item item{.path = format::join_path(directory.path, name),
                     .entry = node.describe(*status),
                     .identity = {status->identity.device, status->identity.inode},
                     .has_other_names = status->has_other_names(),
                     .predates_archive = status->changed < archive_.written};

  if (stored == nullptr) {
    item.entry.owner = tolerances_.accounts().describe(status->owner);
  } else if (!stored->is_implied) {
    item.entry.attributes = node.attributes();
    tolerances_.apply(stored->entry, status->owner, item.entry);
  } else if (status->is_symlink() && follow_link(parent, name, item.path)) {
    item.entry = stored->entry;
  }
  return item;
}

std::unique_ptr<compare::Content> DiskSide::open(const compare::Item& file) {
  os::Descriptor descriptor =
      os::Descriptor::open(enter(format::parent_of(file.path)), std::string{format::leaf_of(file.path)},
                           os::OpenFor::reading_file, os::Symlinks::keep);

  const os::Status status = os::status_of(descriptor.get());
  if (!status.is_file()) {
    throw Error{ErrorCode::changed, "it changed while it was compared"};
  }
  return std::make_unique<DiskContent>(std::move(descriptor), status, room_.span());
}

}  // namespace coffret::disk

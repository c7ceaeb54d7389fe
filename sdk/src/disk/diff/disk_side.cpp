#include "disk/diff/disk_side.hpp"

#include "disk/children.hpp"
#include "disk/file_content.hpp"
#include "disk/node.hpp"
#include "format/limits.hpp"
#include "format/path.hpp"

#include <fcntl.h>
#include <sys/sysmacros.h>

namespace coffret::disk {
namespace {

/// Small enough to stay in the processor's cache until it is compared.
constexpr std::size_t compared_run_bytes = 128 * format::kibibyte;

class DiskContent final : public compare::Content {
 public:
  DiskContent(io::Descriptor file, const struct stat& status, ByteSpan room)
      : file_{std::move(file)}, content_{file_.get(), status}, room_{room} {}

  Run next_run() override {
    filled_bytes_ = content_.read(room_);
    return filled_bytes_ > 0 ? Run{filled_bytes_} : Run{content_.skip_hole(), true};
  }

  ByteView bytes() override { return room_.first(filled_bytes_); }

 private:
  io::Descriptor file_;
  FileContent content_;
  ByteSpan room_;
  std::size_t filled_bytes_ = 0;
};

/// Without its owner and its extended attributes.
Entry bare_entry(const Node& node, const struct stat& status, EntryType type) {
  Entry entry{.type = type, .mode = status.st_mode & 07777, .modified = modified_time(status)};

  if (type == EntryType::file) {
    entry.size = status.st_size;
  } else if (type == EntryType::symlink) {
    entry.link_target = node.link_target();
  } else if (type == EntryType::character_device || type == EntryType::block_device) {
    entry.device = {major(status.st_rdev), minor(status.st_rdev)};
  }
  return entry;
}

}  // namespace

DiskSide::DiskSide(io::Descriptor top, const Archive& archive, Allowances& allowances)
    : archive_{archive}, allowances_{allowances}, room_{compared_run_bytes} {
  bases_.push_back({"", DirectoryCursor{std::make_shared<io::Descriptor>(std::move(top))}});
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
  io::Descriptor target{openat(directory, name.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC)};
  if (!target) {
    return false;
  }

  bases_.push_back({path, DirectoryCursor{std::make_shared<io::Descriptor>(std::move(target))}});
  return true;
}

std::vector<std::string> DiskSide::names_in(const compare::Item& directory) {
  std::vector<std::string> names;
  for (Child& child : list_children(io::Descriptor::open(enter(directory.path), ".", O_RDONLY, "cannot list"))) {
    names.push_back(std::move(child.name));
  }
  return names;
}

std::optional<compare::Item> DiskSide::find(const compare::Item& directory, const std::string& name,
                                            const compare::Item* stored) {
  const int parent = enter(directory.path);
  const Node node{parent, name};
  const std::optional<struct stat> status = node.find();

  // No archive holds a socket, or itself.
  const std::optional<EntryType> type = status ? entry_type(status->st_mode) : std::nullopt;
  if (!status || !type || (stored == nullptr && io::FileIdentity::of(*status) == archive_.identity)) {
    return std::nullopt;
  }

  const Timestamp changed{status->st_ctim.tv_sec, static_cast<std::uint32_t>(status->st_ctim.tv_nsec)};
  compare::Item item{.path = format::join_path(directory.path, name),
                     .entry = bare_entry(node, *status, *type),
                     .identity = {status->st_dev, status->st_ino},
                     .has_other_names = status->st_nlink > 1 && type != EntryType::directory,
                     .predates_archive = changed < archive_.written};

  const LocalOwner owner{status->st_uid, status->st_gid};
  if (stored == nullptr) {
    item.entry.owner = allowances_.accounts().describe(owner);
  } else if (!stored->is_implied) {
    item.entry.attributes = node.attributes();
    allowances_.apply(stored->entry, owner, item.entry);
  } else if (type == EntryType::symlink && follow_link(parent, name, item.path)) {
    item.entry = stored->entry;
  }
  return item;
}

std::unique_ptr<compare::Content> DiskSide::open(const compare::Item& file) {
  // A FIFO that has just taken the file's place must not block.
  io::Descriptor descriptor =
      io::Descriptor::open(enter(format::parent_of(file.path)), std::string{format::leaf_of(file.path)},
                           O_RDONLY | O_NOFOLLOW | O_NONBLOCK, "cannot open");

  const struct stat status = io::status_of(descriptor.get());
  if (!S_ISREG(status.st_mode)) {
    throw Error{ErrorCode::changed, "it changed while it was compared"};
  }
  return std::make_unique<DiskContent>(std::move(descriptor), status, room_.span());
}

}  // namespace coffret::disk

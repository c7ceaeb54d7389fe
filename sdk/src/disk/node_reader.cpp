#include "disk/node_reader.hpp"

#include "disk/canonical_holes.hpp"
#include "disk/file_content.hpp"
#include "format/path.hpp"
#include "format/piece.hpp"
#include "io/system_error.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <algorithm>

namespace coffret::disk {
namespace {

/// Something on disk as it was at one moment, held open if it can be.
struct OpenNode {
  io::Descriptor descriptor;
  struct stat status {};
};

/// A FIFO that has taken a file's place must not block.
constexpr int read_flags = O_RDONLY | O_NONBLOCK;

OpenNode open_node(int directory, const Child& child, Symlinks symlinks, Detail detail) {
  OpenNode node;
  if (!child.is_file || detail == Detail::status_only) {
    node.status = Node{directory, child.name}.status(symlinks);
  }

  if (detail == Detail::everything && (child.is_file || S_ISREG(node.status.st_mode))) {
    node.descriptor = io::Descriptor::open(directory, child.name, read_flags | open_flag(symlinks), "cannot open");
    node.status = io::status_of(node.descriptor.get());
  }
  if (!entry_type(node.status.st_mode)) {
    throw Error{ErrorCode::unsupported, "a socket cannot be stored"};
  }
  return node;
}

Error unfollowable_link(int directory, const std::string& name) {
  const int number = faccessat(directory, name.c_str(), F_OK, 0) == 0 ? ENOENT : errno;
  return io::SystemError{"stored as a symlink, since it cannot be followed", number};
}

}  // namespace

std::vector<Child> list_children(io::Descriptor directory) {
  const std::unique_ptr<DIR, int (*)(DIR*)> stream{fdopendir(directory.get()), closedir};
  if (!stream) {
    throw io::SystemError{"cannot list"};
  }
  directory.release();

  std::vector<Child> children;
  for (errno = 0; const dirent* row = readdir(stream.get()); errno = 0) {
    if (const std::string_view name = row->d_name; name != "." && name != "..") {
      children.push_back({std::string{name}, row->d_type == DT_REG});
    }
  }
  if (errno != 0) {
    throw io::SystemError{"cannot list"};
  }

  std::sort(children.begin(), children.end(),
            [](const Child& left, const Child& right) { return left.name < right.name; });
  return children;
}

NodeReader::NodeReader(TakeEntry take, const TreeOptions& options, OwnArchive own_archive, const Reporter& reporter,
                       Detail detail)
    : take_{std::move(take)},
      options_{options},
      own_archive_{std::move(own_archive)},
      reporter_{reporter},
      detail_{detail},
      descent_{options} {}

std::vector<Child> NodeReader::add_root(int base_directory, const Root& root) {
  descent_.start(root);
  return add(base_directory, {.name = root.source, .is_asked_for = true}, root.name);
}

std::vector<Child> NodeReader::add(int directory, const Child& child, const std::string& path) {
  OpenNode open;
  if (!attempt(path, [&] { open = open_node(directory, child, symlinks(), detail_); })) {
    own_archive_.protect_unreadable(directory, child.name);
    return {};
  }
  if (own_archive_.is(directory, child.name, open.status, child.is_asked_for)) {
    reporter_.notice(printable(path) + ": left out, since it is the archive itself");
    return {};
  }

  if (S_ISDIR(open.status.st_mode)) {
    return add_directory(directory, child, path, open.status);
  }

  if (options_.dereference && S_ISLNK(open.status.st_mode)) {
    reporter_.problem(path, unfollowable_link(directory, child.name));
  }
  const Node node = open.descriptor ? Node{open.descriptor.get()} : Node{directory, child.name};
  add_node(node, open.descriptor.get(), open.status, path);
  return {};
}

std::vector<Child> NodeReader::add_directory(int directory, const Child& child, const std::string& path,
                                             const struct stat& status) {
  const Descent::Verdict verdict = descent_.judge(path, status);
  if (verdict == Descent::Verdict::loop) {
    add_loop(Node{directory, child.name}, path);
    return {};
  }

  // A directory that is not read is still stored, without its contents.
  io::Descriptor open;
  if (verdict == Descent::Verdict::other_file_system) {
    reporter_.notice(printable(path) + ": stored without its contents, which are on another file system");
  } else {
    const int flags = read_flags | O_DIRECTORY | open_flag(symlinks());
    attempt(path, [&] { open = io::Descriptor::open(directory, child.name, flags, "cannot list"); });
  }

  const Node node = open ? Node{open.get()} : Node{directory, child.name};
  std::vector<Child> children;
  if ((path.empty() || add_node(node, -1, status, path)) && open) {
    attempt(path, [&] { children = list_children(std::move(open)); });
  }

  if (verdict == Descent::Verdict::pass_through) {
    std::erase_if(children,
                  [&](const Child& each) { return !descent_.leads_to_named_path(format::join_path(path, each.name)); });
  }
  return children;
}

/// A symlink that leads above the root is followed, and the loop then closes at a directory that is no link.
void NodeReader::add_loop(const Node& node, const std::string& path) {
  struct stat status {};
  if (attempt(path, [&] { status = node.status(); }) && add_node(node, -1, status, path)) {
    const std::string outcome = S_ISLNK(status.st_mode) ? "stored as a symlink" : "stored without its contents";
    reporter_.problem(path, {ErrorCode::unsupported, outcome + ", since it leads back to a directory above it"});
  }
}

bool NodeReader::add_node(const Node& node, int descriptor, const struct stat& status, const std::string& path) {
  Entry entry;
  if (!attempt(path, [&] { entry = describe(node, status, path); })) {
    return false;
  }
  if (add_as_hard_link(entry, status)) {
    return true;
  }

  if (detail_ == Detail::everything) {
    attempt(path, [&] { add_attributes(node, entry); });
  }
  if (entry.type != EntryType::file || detail_ == Detail::status_only) {
    take_(std::move(entry), nullptr);
  } else if (!add_file(std::move(entry), descriptor, status)) {
    return false;
  }

  if (status.st_nlink > 1 && !S_ISDIR(status.st_mode)) {
    linked_files_[io::FileIdentity::of(status)] = {path, modified_time(status), status.st_nlink - 1};
  }
  return true;
}

Entry NodeReader::describe(const Node& node, const struct stat& status, const std::string& path) {
  Entry entry{
      .path = path,
      .type = *entry_type(status.st_mode),
      .mode = status.st_mode & 07777,
      .modified = std::min(modified_time(status), options_.latest_time.value_or(modified_time(status))),
      .owner = options_.reproducible ? Owner{} : accounts_.describe({status.st_uid, status.st_gid}),
      .has_hard_links = status.st_nlink > 1 && !S_ISDIR(status.st_mode),
  };

  if (entry.type == EntryType::file) {
    entry.size = status.st_size;
  } else if (entry.type == EntryType::symlink) {
    entry.link_target = node.link_target();
  } else if (entry.type == EntryType::character_device || entry.type == EntryType::block_device) {
    entry.device = {major(status.st_rdev), minor(status.st_rdev)};
  }

  format::check_entry(entry, ErrorCode::unsupported);
  return entry;
}

/// If they cannot be had, or cannot be stored, the entry goes without.
void NodeReader::add_attributes(const Node& node, Entry& entry) const {
  entry.attributes = node.attributes();
  if (options_.reproducible) {
    std::erase_if(entry.attributes, [](const ExtendedAttribute& each) { return each.name == "security.selinux"; });
  }

  try {
    if (!entry.attributes.empty()) {
      format::check_entry(entry, ErrorCode::unsupported);
    }
  } catch (const Error&) {
    entry.attributes.clear();
    throw;
  }
}

bool NodeReader::add_file(Entry entry, int descriptor, const struct stat& status) {
  const std::string path = entry.path;
  FileContent content{descriptor, status};

  try {
    if (options_.reproducible) {
      CanonicalHoles canonical{content, hole_room_};
      take_(std::move(entry), &canonical);
    } else {
      take_(std::move(entry), &content);
    }
  } catch (const UnreadableContent& error) {
    reporter_.problem(path, error);
    return false;
  }

  if (const std::optional<Error> inconsistency = content.inconsistency()) {
    reporter_.problem(path, *inconsistency);
  }
  return true;
}

bool NodeReader::add_as_hard_link(const Entry& entry, const struct stat& status) {
  // In a live tree, the number of a deleted file may have gone to another one.
  const auto first = linked_files_.find(io::FileIdentity::of(status));
  if (first == linked_files_.end() || first->second.modified != modified_time(status)) {
    return false;
  }

  take_({.path = entry.path,
         .type = EntryType::hard_link,
         .mode = entry.mode,
         .modified = entry.modified,
         .owner = entry.owner,
         .link_target = first->second.path},
        nullptr);

  if (--first->second.names_left == 0) {
    linked_files_.erase(first);
  }
  return true;
}

void NodeReader::report_or_rethrow(const std::string& path) const {
  const std::string shown = path.empty() ? "." : path;
  try {
    throw;
  } catch (const io::SystemError& error) {
    if (error.is_exhaustion()) {
      throw error.within(printable(shown));
    }
    reporter_.problem(shown, error);
  } catch (const Error& error) {
    reporter_.problem(shown, error);
  }
}

}  // namespace coffret::disk

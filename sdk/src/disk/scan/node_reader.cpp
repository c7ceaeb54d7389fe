#include "disk/scan/node_reader.hpp"

#include "disk/file_content.hpp"
#include "disk/scan/canonical_holes.hpp"
#include "disk/scan/named_descriptor.hpp"
#include "disk/scan/sliced_content.hpp"
#include "format/path.hpp"
#include "format/piece.hpp"
#include "io/system_error.hpp"

#include <fcntl.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <algorithm>

namespace coffret::disk {
namespace {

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

std::vector<Child> NodeReader::add(int directory, const Child& child, const std::string& path) {
  if (child.is_asked_for && add_if_descriptor(directory, child, path)) {
    return {};
  }

  const std::optional<OpenNode> open = open_input(directory, child, path);
  if (open && S_ISDIR(open->status.st_mode)) {
    return add_directory(directory, child, path, open->status);
  }

  if (open) {
    add_leaf(directory, child, path, *open);
  }
  return {};
}

void NodeReader::add_file(int directory, const Child& child, const std::string& path,
                          std::optional<FileSnapshot> snapshot) {
  if (child.is_asked_for && add_if_descriptor(directory, child, path)) {
    return;
  }
  if (snapshot) {
    add_snapshot(directory, child, path, *snapshot);
    return;
  }

  const std::optional<OpenNode> open = open_input(directory, child, path);
  if (open && S_ISDIR(open->status.st_mode)) {
    walk_.reporter.problem(path,
                           {ErrorCode::changed, "left out, since it has just turned from a file into a directory"});
  } else if (open) {
    add_leaf(directory, child, path, *open);
  }
}

/// Empty if it is left out, which has then been reported.
std::optional<OpenNode> NodeReader::open_input(int directory, const Child& child, const std::string& path) {
  OpenNode open;
  if (!attempt(path, [&] { open = open_node(directory, child, symlinks(), walk_.detail); })) {
    walk_.own_archive.protect_unreadable(directory, child.name);
    return std::nullopt;
  }
  return is_own_archive(directory, child, path, open.status) ? std::nullopt : std::optional{std::move(open)};
}

bool NodeReader::is_own_archive(int directory, const Child& child, const std::string& path,
                                const struct stat& status) const {
  const bool is_own = walk_.own_archive.is(directory, child.name, status, child.is_asked_for);
  if (is_own) {
    walk_.reporter.notice(printable(path) + ": left out, since it is the archive itself");
  }
  return is_own;
}

/// Returns false if `child` is no such path as /dev/stdin.
bool NodeReader::add_if_descriptor(int directory, const Child& child, const std::string& path) {
  OpenNode open;
  const auto open_it = [&] {
    open.descriptor = open_named_descriptor(walk_.options.directory / child.name, symlinks());
    if (open.descriptor) {
      open.status = io::status_of(open.descriptor.get());
    }
  };
  if (!attempt(path, open_it)) {
    return true;
  }
  if (!open.descriptor) {
    return false;
  }
  if (is_own_archive(directory, child, path, open.status)) {
    return true;
  }

  const int descriptor = open.descriptor.get();
  open.status.st_nlink = 1;
  if (S_ISREG(open.status.st_mode) && lseek(descriptor, 0, SEEK_CUR) == 0) {
    add_node(Node{descriptor}, {.status = open.status, .file = descriptor}, path);
  } else {
    add_stream(descriptor, open.status, path);
  }
  return true;
}

void NodeReader::add_stream(int descriptor, struct stat status, const std::string& path) {
  // The mode of a socket or a device says nothing of who may see the data.
  status.st_mode = S_IFREG | S_IRUSR | S_IWUSR;
  status.st_size = 0;

  Entry entry;
  if (!attempt(path, [&] { entry = describe(Node{descriptor}, status, path); })) {
    return;
  }

  StreamContent content{descriptor};
  try {
    take_file(std::move(entry), content, {.is_stream = true});
  } catch (const UnreadableContent& error) {
    walk_.reporter.problem(path, error);
  }
  if (content.was_empty()) {
    walk_.reporter.notice(printable(path) + ": it gave no data, so an empty file is stored");
  }
}

void NodeReader::add_leaf(int directory, const Child& child, const std::string& path, const OpenNode& open) {
  if (walk_.options.dereference && S_ISLNK(open.status.st_mode)) {
    walk_.reporter.problem(path, unfollowable_link(directory, child.name));
  }
  if (child.is_asked_for && (S_ISFIFO(open.status.st_mode) || S_ISBLK(open.status.st_mode))) {
    walk_.reporter.notice(printable(path) + ": stored as a " + (S_ISFIFO(open.status.st_mode) ? "FIFO" : "device") +
                          ", without its data; to store that, give it as standard input and name /dev/stdin");
  }

  const Node node = open.descriptor ? Node{open.descriptor.get()} : Node{directory, child.name};
  add_node(node, {.status = open.status, .file = open.descriptor.get()}, path);
}

void NodeReader::add_snapshot(int directory, const Child& child, const std::string& path, FileSnapshot& snapshot) {
  Entry entry;
  const auto describe_it = [&] { entry = describe(Node{directory, child.name}, snapshot.status, path); };
  if (is_own_archive(directory, child, path, snapshot.status) || !attempt(path, describe_it)) {
    return;
  }
  attempt(path, [&] { set_attributes(entry, std::move(snapshot.attributes)); });

  SnapshotContent content{snapshot};
  take_file(std::move(entry), content, {.status = snapshot.status, .directory = directory});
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
    walk_.reporter.notice(printable(path) + ": stored without its contents, which are on another file system");
  } else {
    const int flags = read_flags | O_DIRECTORY | open_flag(symlinks());
    attempt(path, [&] { open = io::Descriptor::open(directory, child.name, flags, "cannot list"); });
  }

  const Node node = open ? Node{open.get()} : Node{directory, child.name};
  const Origin origin{.status = status, .is_mount_point = open && is_mount_point(open.get())};
  std::vector<Child> children;
  if ((path.empty() || add_node(node, origin, path)) && open) {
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
  if (attempt(path, [&] { status = node.status(); }) && add_node(node, {.status = status}, path)) {
    const std::string outcome = S_ISLNK(status.st_mode) ? "stored as a symlink" : "stored without its contents";
    walk_.reporter.problem(path, {ErrorCode::unsupported, outcome + ", since it leads back to a directory above it"});
  }
}

bool NodeReader::add_node(const Node& node, const Origin& origin, const std::string& path) {
  const struct stat& status = origin.status;
  Entry entry;
  if (!attempt(path, [&] { entry = describe(node, status, path); })) {
    return false;
  }
  if (add_as_hard_link(entry, status)) {
    return true;
  }

  if (walk_.detail == Detail::everything) {
    attempt(path, [&] { set_attributes(entry, node.attributes()); });
  }
  if (entry.type != EntryType::file || walk_.detail == Detail::status_only) {
    walk_.take(std::move(entry), nullptr, origin);
  } else if (!add_content(std::move(entry), origin)) {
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
      .modified = std::min(modified_time(status), walk_.options.latest_time.value_or(modified_time(status))),
      .owner = walk_.options.reproducible ? Owner{} : accounts_.describe({status.st_uid, status.st_gid}),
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

/// If they cannot be stored, the entry goes without.
void NodeReader::set_attributes(Entry& entry, std::vector<ExtendedAttribute> attributes) const {
  entry.attributes = std::move(attributes);
  if (walk_.options.reproducible) {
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

bool NodeReader::add_content(Entry entry, const Origin& origin) {
  const std::string path = entry.path;
  FileContent content{origin.file, origin.status};

  try {
    if (walk_.readers != nullptr && entry.size > Readers::slice_bytes) {
      SlicedContent sliced{content, *walk_.readers};
      take_file(std::move(entry), sliced, origin);
    } else {
      take_file(std::move(entry), content, origin);
    }
  } catch (const UnreadableContent& error) {
    walk_.reporter.problem(path, error);
    return false;
  }

  if (const std::optional<Error> inconsistency = content.inconsistency()) {
    walk_.reporter.problem(path, *inconsistency);
  }
  return true;
}

void NodeReader::take_file(Entry entry, Source& content, const Origin& origin) {
  if (walk_.options.reproducible) {
    CanonicalHoles canonical{content, hole_room_};
    walk_.take(std::move(entry), &canonical, origin);
  } else {
    walk_.take(std::move(entry), &content, origin);
  }
}

bool NodeReader::add_as_hard_link(const Entry& entry, const struct stat& status) {
  // In a live tree, the number of a deleted file may have gone to another one.
  const auto first = linked_files_.find(io::FileIdentity::of(status));
  if (first == linked_files_.end() || first->second.modified != modified_time(status)) {
    return false;
  }

  walk_.take({.path = entry.path,
              .type = EntryType::hard_link,
              .mode = entry.mode,
              .modified = entry.modified,
              .owner = entry.owner,
              .link_target = first->second.path},
             nullptr, {});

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
    walk_.reporter.problem(shown, error);
  } catch (const Error& error) {
    walk_.reporter.problem(shown, error);
  }
}

}  // namespace coffret::disk

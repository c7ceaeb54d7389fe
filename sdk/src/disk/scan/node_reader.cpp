#include "disk/scan/node_reader.hpp"

#include "disk/file_content.hpp"
#include "disk/scan/canonical_holes.hpp"
#include "disk/scan/sliced_content.hpp"
#include "disk/scan/stream_content.hpp"
#include "format/path.hpp"
#include "format/piece.hpp"
#include "os/directory.hpp"
#include "os/named_descriptor.hpp"
#include "os/system_error.hpp"

#include <algorithm>

namespace coffret::disk {
namespace {

OpenNode open_node(int directory, const Child& child, os::Symlinks symlinks, Detail detail) {
  OpenNode node;
  if (!child.is_file || detail == Detail::status_only) {
    node.status = os::Node{directory, child.name}.status(symlinks);
  }

  if (detail == Detail::everything && (child.is_file || node.status.is_file())) {
    node.descriptor = os::Descriptor::open(directory, child.name, os::OpenFor::reading_file, symlinks);
    node.status = os::status_of(node.descriptor.get());
  }
  if (!node.status.type) {
    throw Error{ErrorCode::unsupported, "a socket cannot be stored"};
  }
  return node;
}

}  // namespace

std::vector<Child> NodeReader::add(int directory, const Child& child, const std::string& path) {
  if (child.is_asked_for && add_if_descriptor(directory, child, path)) {
    return {};
  }

  const std::optional<OpenNode> open = open_input(directory, child, path);
  if (open && open->status.is_directory()) {
    return add_directory(directory, child, path, open->status);
  }

  if (open) {
    add_leaf(directory, child, path, *open);
  }
  return {};
}

void NodeReader::add_file(int directory, const Child& child, const std::string& path, FileSnapshot* snapshot) {
  if (child.is_asked_for && add_if_descriptor(directory, child, path)) {
    return;
  }
  if (snapshot != nullptr) {
    add_snapshot(directory, child, path, *snapshot);
    return;
  }

  const std::optional<OpenNode> open = open_input(directory, child, path);
  if (open && open->status.is_directory()) {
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
                                const os::Status& status) const {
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
    open.descriptor = os::open_named_descriptor(walk_.options.directory / child.name, symlinks());
    if (open.descriptor) {
      open.status = os::status_of(open.descriptor.get());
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
  open.status.link_count = 1;
  if (open.status.is_file() && os::is_at_start(descriptor)) {
    add_node(os::Node{descriptor}, {.status = open.status, .file = descriptor}, path);
  } else {
    add_stream(descriptor, open.status, path);
  }
  return true;
}

void NodeReader::add_stream(int descriptor, os::Status status, const std::string& path) {
  // The mode of a socket or a device says nothing of who may see the data.
  status.type = EntryType::file;
  status.mode = 0600;
  status.size_bytes = 0;

  Entry entry;
  if (!attempt(path, [&] { entry = describe(os::Node{descriptor}, status, path); })) {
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
  if (walk_.options.dereference && open.status.is_symlink()) {
    walk_.reporter.problem(path, os::SystemError{"stored as a symlink, since it cannot be followed",
                                                 os::why_unreachable(directory, child.name)});
  }
  const bool is_fifo = open.status.type == EntryType::fifo;
  if (child.is_asked_for && (is_fifo || open.status.type == EntryType::block_device)) {
    walk_.reporter.notice(printable(path) + ": stored as a " + (is_fifo ? "FIFO" : "device") +
                          ", without its data; to store that, give it as standard input and name /dev/stdin");
  }

  const os::Node node = open.descriptor ? os::Node{open.descriptor.get()} : os::Node{directory, child.name};
  add_node(node, {.status = open.status, .file = open.descriptor.get()}, path);
}

void NodeReader::add_snapshot(int directory, const Child& child, const std::string& path, FileSnapshot& snapshot) {
  Entry entry;
  const auto describe_it = [&] { entry = describe(os::Node{directory, child.name}, snapshot.status, path); };
  if (is_own_archive(directory, child, path, snapshot.status) || !attempt(path, describe_it)) {
    return;
  }
  attempt(path, [&] { set_attributes(entry, std::move(snapshot.attributes)); });

  SnapshotContent content{snapshot};
  take_file(std::move(entry), content, {.status = snapshot.status, .directory = directory});
}

std::vector<Child> NodeReader::add_directory(int directory, const Child& child, const std::string& path,
                                             const os::Status& status) {
  if (walk_.skipped_directories.contains(path)) {
    return {};
  }

  const RecursionPolicy::Decision decision = recursion_.decide(path, status);
  if (decision == RecursionPolicy::Decision::loop) {
    add_loop(os::Node{directory, child.name}, path);
    return {};
  }

  // A directory that is not read is still stored, without its contents.
  os::Descriptor open;
  if (decision == RecursionPolicy::Decision::other_file_system) {
    walk_.reporter.notice(printable(path) + ": stored without its contents, which are on another file system");
  } else {
    attempt(path, [&] {
      open = os::Descriptor::open(directory, child.name, os::OpenFor::listing, symlinks(), "cannot list");
    });
  }

  const os::Node node = open ? os::Node{open.get()} : os::Node{directory, child.name};
  const Origin origin{.status = status, .is_mount_point = open && os::is_mount_point(open.get())};
  std::vector<Child> children;
  if ((path.empty() || add_node(node, origin, path)) && open) {
    attempt(path, [&] { children = list_children(std::move(open)); });
  }

  if (decision == RecursionPolicy::Decision::enter_named_only) {
    std::erase_if(children, [&](const Child& each) {
      return !recursion_.leads_to_named_path(format::join_path(path, each.name));
    });
  }
  return children;
}

/// A symlink that leads above the root is followed, and the loop then closes at a directory that is no link.
void NodeReader::add_loop(const os::Node& node, const std::string& path) {
  os::Status status;
  if (attempt(path, [&] { status = node.status(); }) && add_node(node, {.status = status}, path)) {
    const std::string outcome = status.is_symlink() ? "stored as a symlink" : "stored without its contents";
    walk_.reporter.problem(path, {ErrorCode::unsupported, outcome + ", since it leads back to a directory above it"});
  }
}

bool NodeReader::add_node(const os::Node& node, const Origin& origin, const std::string& path) {
  const os::Status& status = origin.status;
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

  if (status.has_other_names()) {
    linked_files_[status.identity] = {path, status.modified, status.link_count - 1};
  }
  return true;
}

Entry NodeReader::describe(const os::Node& node, const os::Status& status, const std::string& path) {
  Entry entry = node.describe(status);
  entry.path = path;
  entry.modified = std::min(entry.modified, walk_.options.latest_time.value_or(entry.modified));
  entry.owner = walk_.options.reproducible ? Owner{} : accounts_.describe(status.owner);
  entry.has_hard_links = status.has_other_names();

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
    if (walk_.read_ahead != nullptr && entry.size > ReadAheadPool::slice_bytes) {
      SlicedContent sliced{content, *walk_.read_ahead};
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

bool NodeReader::add_as_hard_link(const Entry& entry, const os::Status& status) {
  // In a live tree, the number of a deleted file may have gone to another one.
  const auto first = linked_files_.find(status.identity);
  if (first == linked_files_.end() || first->second.modified != status.modified) {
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
  } catch (const os::SystemError& error) {
    if (error.is_exhaustion()) {
      throw error.within(printable(shown));
    }
    walk_.reporter.problem(shown, error);
  } catch (const Error& error) {
    walk_.reporter.problem(shown, error);
  }
}

}  // namespace coffret::disk

// NodeReader turns one thing on disk into an entry, with its content. The walk decides only what comes next.
#pragma once

#include <coffret/writer.hpp>

#include "base/reporter.hpp"
#include "disk/accounts.hpp"
#include "disk/children.hpp"
#include "disk/scan/file_snapshot.hpp"
#include "disk/scan/origin.hpp"
#include "disk/scan/own_archive.hpp"
#include "disk/scan/read_ahead_pool.hpp"
#include "disk/scan/recursion_policy.hpp"
#include "os/descriptor.hpp"
#include "os/node.hpp"

#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace coffret::disk {

/// `content` is null unless the entry is a file, and need not be read to its end.
using TakeEntry = std::function<void(Entry entry, Source* content, const Origin& origin)>;

/// With `status_only` no file is opened, so there is no content and there are no extended attributes.
enum class Detail { everything, status_only };

/// How trees are read, and where that goes.
struct Walk {
  const TreeOptions& options;
  OwnArchive own_archive;
  Reporter reporter;
  TakeEntry take;
  Detail detail = Detail::everything;

  /// The stored names of directories that are left out, with all below them.
  std::set<std::string> skipped_directories{};

  ReadAheadPool* read_ahead = nullptr;
  bool takes_all_content = false;  ///< if so, the workers fetch files before `take` asks for their content

  os::Symlinks symlinks() const { return options.dereference ? os::Symlinks::follow : os::Symlinks::keep; }
};

/// Something on disk as it was at one moment, held open if it can be.
struct OpenNode {
  os::Descriptor descriptor;
  os::Status status;
};

/// Trouble with the input goes to the reporter. What is thrown ends the job.
class NodeReader {
 public:
  /// `walk` outlives it.
  explicit NodeReader(const Walk& walk) : walk_{walk}, recursion_{walk.options} {}

  os::Symlinks symlinks() const { return walk_.symlinks(); }

  /// Starts the walk of `root`, which outlives it.
  void start(const Root& root) { recursion_.start(root); }

  /// Adds `child` of `directory` as `path`; an empty path adds no entry. Returns a directory's children, sorted.
  std::vector<Child> add(int directory, const Child& child, const std::string& path);

  /// Adds what was a regular file when the walk came by. Without a snapshot, it is read now.
  void add_file(int directory, const Child& child, const std::string& path, FileSnapshot* snapshot);

  /// Runs a step that reads an input. If the system refuses, reports that and returns false.
  template <class Step>
  bool attempt(const std::string& path, Step&& step) {
    try {
      step();
      return true;
    } catch (const Error&) {
      report_or_rethrow(path);
      return false;
    }
  }

 private:
  struct LinkedFile {
    std::string path;
    Timestamp modified;
    std::uint64_t names_left;
  };

  void report_or_rethrow(const std::string& path) const;
  std::optional<OpenNode> open_input(int directory, const Child& child, const std::string& path);
  bool is_own_archive(int directory, const Child& child, const std::string& path, const os::Status& status) const;

  bool add_if_descriptor(int directory, const Child& child, const std::string& path);
  void add_stream(int descriptor, os::Status status, const std::string& path);
  void add_leaf(int directory, const Child& child, const std::string& path, const OpenNode& open);
  void add_snapshot(int directory, const Child& child, const std::string& path, FileSnapshot& snapshot);
  std::vector<Child> add_directory(int directory, const Child& child, const std::string& path,
                                   const os::Status& status);
  void add_loop(const os::Node& node, const std::string& path);
  bool add_node(const os::Node& node, const Origin& origin, const std::string& path);
  Entry describe(const os::Node& node, const os::Status& status, const std::string& path);
  void set_attributes(Entry& entry, std::vector<ExtendedAttribute> attributes) const;
  bool add_content(Entry entry, const Origin& origin);
  void take_file(Entry entry, Source& content, const Origin& origin);
  bool add_as_hard_link(const Entry& entry, const os::Status& status);

  const Walk& walk_;
  RecursionPolicy recursion_;
  Accounts accounts_;
  std::map<os::FileIdentity, LinkedFile> linked_files_;
  Bytes hole_room_;
};

}  // namespace coffret::disk

// Turns one thing on disk into an entry of the archive.
#pragma once

#include <coffret/writer.hpp>

#include "base/reporter.hpp"
#include "disk/accounts.hpp"
#include "disk/descent.hpp"
#include "disk/node.hpp"
#include "disk/own_archive.hpp"

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace coffret::disk {

struct Child {
  std::string name;
  bool is_file = false;  ///< as far as its directory knows
  bool is_asked_for = false;
};

/// Sorted. Takes over the descriptor.
std::vector<Child> list_children(io::Descriptor directory);

/// `content` is null unless the entry is a file, and need not be read to its end.
using TakeEntry = std::function<void(Entry entry, Source* content)>;

/// With `status_only` no file is opened, so there is no content and there are no extended attributes.
enum class Detail { everything, status_only };

/// Trouble with the input goes to the reporter. What is thrown ends the job.
class NodeReader {
 public:
  NodeReader(TakeEntry take, const TreeOptions& options, OwnArchive own_archive, const Reporter& reporter,
             Detail detail);

  Symlinks symlinks() const { return options_.dereference ? Symlinks::follow : Symlinks::keep; }

  /// Starts the walk of `root`, which outlives it. Otherwise like `add`.
  std::vector<Child> add_root(int base_directory, const Root& root);

  /// Adds `child` of `directory` as `path`; an empty path adds no entry. Returns a directory's children, sorted.
  std::vector<Child> add(int directory, const Child& child, const std::string& path);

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
    nlink_t names_left;
  };

  void report_or_rethrow(const std::string& path) const;
  std::vector<Child> add_directory(int directory, const Child& child, const std::string& path,
                                   const struct stat& status);
  void add_loop(const Node& node, const std::string& path);
  bool add_node(const Node& node, int descriptor, const struct stat& status, const std::string& path);
  Entry describe(const Node& node, const struct stat& status, const std::string& path);
  void add_attributes(const Node& node, Entry& entry) const;
  bool add_file(Entry entry, int descriptor, const struct stat& status);
  bool add_as_hard_link(const Entry& entry, const struct stat& status);

  TakeEntry take_;
  const TreeOptions& options_;
  OwnArchive own_archive_;
  const Reporter& reporter_;
  Detail detail_;
  Descent descent_;
  Accounts accounts_;
  std::map<io::FileIdentity, LinkedFile> linked_files_;
  Bytes hole_room_;
};

}  // namespace coffret::disk

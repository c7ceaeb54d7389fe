// An archive as the table of inodes that FUSE asks about. FUSE speaks in POSIX types, which is why this folder exists.
#pragma once

#include <coffret/entry_tree.hpp>
#include <coffret/reader.hpp>

#include <sys/stat.h>

#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <vector>

namespace coffret::cli::mounting {

/// A longer name would make the kernel refuse its whole directory.
inline constexpr std::size_t max_name_bytes = 1024;

/// An inode's number is its node's, plus 1, which gives the root the number that FUSE expects.
using Inode = std::uint64_t;

/// Safe to use from several threads.
class FileSystem {
 public:
  /// Is told, one call at a time, of the first failure to read each file.
  using OnFailure = std::function<void(const Error&)>;

  /// `reader` outlives it. Names that FUSE cannot carry are left out, as problems for `observer`.
  FileSystem(const Reader& reader, const Observer& observer, OnFailure on_failure);

  static Inode inode_of(EntryTree::NodeId node) { return node + 1; }
  const EntryTree::Node& node(Inode inode) const { return tree_.nodes.at(inode - 1); }
  std::optional<Inode> find(Inode directory, std::string_view name) const;

  struct stat status(Inode inode);

  /// Empty if the content cannot be had.
  std::optional<std::size_t> read(Inode file, std::uint64_t offset, ByteSpan buffer);

  // The first such offset from `offset` on, which lies within the file. The end of a file counts as a hole.
  std::uint64_t next_hole(Inode file, std::uint64_t offset);
  std::uint64_t next_data(Inode file, std::uint64_t offset);

  std::uint64_t inode_count() const { return tree_.nodes.size(); }
  std::uint64_t content_bytes() const { return content_bytes_; }

 private:
  /// What the tree does not say of a node.
  struct Details {
    std::uint64_t subdirectories = 0;
    bool has_failed = false;  // guarded by `failure_mutex_`

    // These are looked up when they are first needed.
    std::once_flag is_mapped;
    std::vector<ByteRange> holes;
    std::uint64_t hole_bytes = 0;
  };

  void leave_out_long_names(EntryTree::Node& directory, const Observer& observer);
  const Details& with_holes(Inode file);

  /// The first hole that ends after `offset`, or else an empty one at the end of the file.
  ByteRange hole_from(Inode file, std::uint64_t offset);

  const Reader& reader_;
  EntryTree tree_;
  std::vector<Details> details_;
  Owner mounter_;
  std::uint64_t content_bytes_ = 0;

  std::mutex failure_mutex_;
  OnFailure on_failure_;
};

}  // namespace coffret::cli::mounting

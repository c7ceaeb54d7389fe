// Lets a walk run ahead of the writer, so that readers can fetch the small files that it finds.
#pragma once

#include "disk/directory_cursor.hpp"
#include "disk/scan/node_reader.hpp"
#include "os/descriptor.hpp"

#include <deque>
#include <functional>
#include <future>
#include <variant>
#include <vector>

namespace coffret::disk {

/// What the walk finds waits here, and is passed on in the same order and on the same thread.
class Backlog {
 public:
  /// How many descriptors a reader may keep busy, with its share of the directories that files wait in.
  static constexpr unsigned descriptors_per_reader = 32;

  /// `files` adds each file when its turn comes.
  Backlog(NodeReader& files, Readers& readers) : files_{files}, readers_{readers} {}
  Backlog(const Backlog&) = delete;
  Backlog& operator=(const Backlog&) = delete;

  /// Waits for the readers.
  ~Backlog();

  void add_file(const Directory& directory, const Child& child, const std::string& path);

  /// For all else that has to keep its place among the files.
  void add_action(std::function<void()> action);

  /// Passes on as much as keeps the backlog within its bound.
  void pass_excess();
  void pass_all();

 private:
  struct WaitingFile {
    Directory directory;
    Child child;
    std::string path;
    std::optional<FileSnapshot> snapshot;
  };

  using Step = std::variant<WaitingFile, std::function<void()>>;

  /// One task for a reader.
  struct Group {
    std::vector<Step> steps;
    Buffer room;
    std::future<void> is_read;
  };

  static void take_snapshots(std::span<Step> steps, ByteSpan room, os::Symlinks symlinks, const write::CutRule& rule);

  void submit_open_group();
  void pass_first_group();

  NodeReader& files_;
  Readers& readers_;
  std::deque<Group> submitted_;

  // The group that is being gathered. Its files keep their directories open.
  std::vector<Step> open_steps_;
  std::size_t held_directories_ = 0;
  const os::Descriptor* last_directory_ = nullptr;
};

}  // namespace coffret::disk

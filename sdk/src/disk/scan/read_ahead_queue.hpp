// ReadAheadQueue lets a walk run ahead of the writer, so that workers can read the small files that it finds before the
// writer needs them.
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

/// What the walk finds waits here, and is delivered in the same order and on the same thread.
class ReadAheadQueue {
 public:
  /// How many descriptors a worker may keep busy, with its share of the directories that files wait in.
  static constexpr unsigned descriptors_per_worker = 32;

  /// `files` adds each file when its turn comes.
  ReadAheadQueue(NodeReader& files, ReadAheadPool& read_ahead) : files_{files}, read_ahead_{read_ahead} {}
  ReadAheadQueue(const ReadAheadQueue&) = delete;
  ReadAheadQueue& operator=(const ReadAheadQueue&) = delete;

  /// Waits for the workers.
  ~ReadAheadQueue();

  void add_file(const Directory& directory, const Child& child, const std::string& path);

  /// For all else that has to keep its place among the files.
  void add_action(std::function<void()> action);

  /// Delivers as much as keeps the queue within its bound.
  void deliver_excess();
  void deliver_all();

 private:
  struct WaitingFile {
    Directory directory;
    Child child;
    std::string path;
    std::optional<FileSnapshot> snapshot;
  };

  using Step = std::variant<WaitingFile, std::function<void()>>;

  /// One task for a worker.
  struct Batch {
    std::vector<Step> steps;
    Buffer room;
    std::future<void> is_read;
  };

  static void take_snapshots(std::span<Step> steps, ByteSpan room, os::Symlinks symlinks, const write::CutRule& rule);

  void submit_open_batch();
  void deliver_first_batch();

  NodeReader& files_;
  ReadAheadPool& read_ahead_;
  std::deque<Batch> submitted_;

  // The batch that is being gathered. Its files keep their directories open.
  std::vector<Step> open_steps_;
  std::size_t held_directories_ = 0;
  const os::Descriptor* last_directory_ = nullptr;
};

}  // namespace coffret::disk

// ReadAheadQueue lets a walk run ahead of the writer on a thread of its own, so that workers can read the small files
// that it finds before the writer needs them.
#pragma once

#include "disk/directory_cursor.hpp"
#include "disk/scan/node_reader.hpp"
#include "os/descriptor.hpp"

#include <condition_variable>
#include <functional>
#include <future>
#include <list>
#include <mutex>
#include <variant>
#include <vector>

namespace coffret::disk {

/// What the walk finds waits here, and is delivered in the same order on the thread that calls `run`. All other members
/// are for the walk.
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

  /// Runs `walk` on another thread, and delivers all that it adds. What the walk throws is thrown here, in its turn.
  /// Returns false, having done nothing, if the system grants no thread.
  bool run(const std::function<void()>& walk);

  void add_file(const Directory& directory, const Child& child, const std::string& path);

  /// For all else that has to keep its place among the files.
  void add_action(std::function<void()> action);

  /// The same, but waits until the action has run, and throws what that throws.
  void run_in_turn(const std::function<void()>& action);

  /// Waits while the queue is at its bound.
  void make_room();

 private:
  struct WaitingFile {
    Directory directory;
    Child child;
    std::string path;
    std::optional<FileSnapshot> snapshot;
  };

  using Step = std::variant<WaitingFile, std::function<void()>>;

  /// The result of one task, which goes as far as its buffer does.
  struct Reading {
    std::size_t step_count = 0;
    std::size_t content_bytes = 0;
    std::shared_ptr<const void> buffer;
    std::vector<write::Chunk> chunks{};  ///< of all its files
  };

  struct Batch {
    std::vector<Step> steps;
    std::shared_future<Reading> reading;
    std::size_t content_bytes = 0;  ///< of its snapshots, once it is delivered
  };

  // On the walk's thread.
  void walk_to_end(const std::function<void()>& walk);
  void submit_open_batch();
  void wait_until_at_most(std::size_t batch_count);

  // On the calling thread.
  Batch* wait_for_batch();
  void deliver(Batch& batch);
  void deliver(Step& step, const Reading& reading);
  void announce_coming_chunks(const Reading& next);

  std::shared_future<Reading> start_reading(std::span<Step> steps);
  Reading take_snapshots(std::span<Step> steps) const;

  NodeReader& files_;
  ReadAheadPool& read_ahead_;

  std::mutex mutex_;
  std::condition_variable has_changed_;
  std::list<Batch> submitted_;
  std::list<Batch> delivered_;  // the walk drops them, which closes their directories
  bool has_walk_ended_ = false;
  bool is_abandoned_ = false;
  std::exception_ptr walk_failure_;

  // The batch that is being gathered. Its files keep their directories open.
  std::vector<Step> open_steps_;
  std::size_t max_steps_ = 8;
  std::size_t held_directories_ = 0;
  const os::Descriptor* last_directory_ = nullptr;
};

}  // namespace coffret::disk

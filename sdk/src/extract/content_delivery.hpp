// ContentDelivery gets the content of files to their receivers. It makes one task of all that lies in a block, so that
// the worker which decodes the block also writes its files, while the bytes are in its cache. A large block is decoded
// apart, and its files make many tasks.
#pragma once

#include "base/worker_pool.hpp"
#include "blocks/read_sequence.hpp"
#include "catalog/path_filter.hpp"
#include "catalog/path_set.hpp"
#include "catalog/traversal.hpp"
#include "extract/large_decodings.hpp"
#include "extract/outcomes.hpp"
#include "reader/job_context.hpp"

#include <deque>
#include <future>
#include <memory>
#include <string>
#include <vector>

namespace coffret::extract {

/// Takes the verified content of one file. If it is destroyed without `finish`, the file has failed.
class FileReceiver {
 public:
  virtual ~FileReceiver() = default;

  /// Comes first. If `is_one_step`, this worker makes all further calls before it does anything else.
  virtual void open(unsigned worker, bool is_one_step) = 0;

  /// What is never written is a hole.
  virtual void write(std::uint64_t offset, ByteView bytes) = 0;

  virtual Remarks finish(std::uint64_t size_bytes) = 0;
};

/// Its members are for the thread that called the SDK.
class ContentDelivery final : private blocks::SequenceWorkers {
 public:
  enum class Mode {
    on_workers,  ///< a receiver is called from any worker, and its writes come in any order and at once
    in_order,    ///< on the calling thread, as worker 0; a receiver's exception ends the job
  };

  ContentDelivery(const reader::JobContext& context, Outcomes& outcomes, Mode mode);
  ~ContentDelivery() override;

  void begin_file(const std::string& path, std::unique_ptr<FileReceiver> receiver);
  void add(const format::Piece& piece);

  /// If the file is not whole, it is dropped without a word.
  void end_file(bool is_whole);

  /// Waits for every file that has ended.
  void drain();

 private:
  struct File;
  struct Chunk;
  struct Part;
  struct Task;

  struct Running {
    std::future<std::unique_ptr<Task>> task;
    std::uint64_t weight_bytes;
  };

  unsigned count() const override { return pool_.size(); }
  void decode(const std::shared_ptr<blocks::Block>& block) override { large_decodings_.start(block, pool_); }
  bool free_memory() override;

  void expect_link_target(const Entry& link, catalog::PathFilter& filter);
  blocks::StoredBlock find_block(format::BlockNumber number);
  void add_chunk(std::uint64_t offset, const format::Extent& extent);
  Part& part_of_open_file();
  void recycle(std::unique_ptr<Task> task);
  void submit();
  void collect_oldest();
  void run(Task& task, unsigned worker);
  void deliver(Task& task, unsigned worker);

  catalog::Traversal& traversal_;
  Outcomes& outcomes_;
  Mode mode_;
  std::vector<Buffer> rooms_;  // of each worker, for chunks from the scratch file

  blocks::BlockStore store_;
  blocks::ReadSequence sequence_;
  catalog::PathSet expected_targets_;

  std::shared_ptr<File> open_file_;
  std::unique_ptr<Task> open_task_;

  // These are used again, since allocating is a large part of this thread's work on a file.
  std::unique_ptr<Task> spare_task_;
  std::vector<std::shared_ptr<File>> spare_files_;

  std::deque<Running> running_;
  std::uint64_t running_weight_bytes_ = 0;
  LargeDecodings large_decodings_;
  WorkerPool pool_;
};

}  // namespace coffret::extract

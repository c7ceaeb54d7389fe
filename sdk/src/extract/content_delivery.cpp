#include "extract/content_delivery.hpp"

#include <atomic>
#include <mutex>

namespace coffret::extract {
namespace {

constexpr std::size_t max_parts_without_block = 1024;

/// Of the entries that one task holds.
constexpr std::uint64_t max_parts_weight_bytes = 12 * format::mebibyte;

/// A task ends once it has this much in its chunks, or the second figure in the middle of a file.
constexpr std::uint64_t due_chunk_bytes = blocks::large_block_bytes;
constexpr std::uint64_t max_chunk_bytes = due_chunk_bytes + 2 * format::mebibyte;

/// A chunk's lease is looked for among this many of the task's newest.
constexpr std::size_t max_searched_leases = 8;

constexpr std::size_t max_spare_files = 4096;
constexpr std::size_t max_spare_path_bytes = 256;

// There is always a task for each worker and one to spare. Light tasks may queue deeper, up to this weight.
constexpr std::uint64_t max_queue_weight_bytes = 4 * format::mebibyte;
constexpr std::uint64_t task_weight_bytes = 16 * format::kibibyte;
constexpr std::uint64_t part_weight_bytes = 128;

/// Half of it is for the chunks that are wanted after their block's turn.
constexpr std::uint64_t block_budget_bytes = 64 * format::mebibyte;

blocks::StoreOptions store_options(const reader::JobContext& context) {
  using Ahead = blocks::StoreOptions::Ahead;
  return {.budget_bytes = block_budget_bytes,
          .caches_blocks = false,
          .ahead = context.traversal.can_fetch_ahead() && context.threads != 1 ? Ahead::fetch_if_slow : Ahead::nothing,
          .is_secret = context.is_encrypted,
          .bound = context.codecs.memory_bound()};
}

struct Write {
  std::uint64_t offset;
  ByteView bytes;
};

}  // namespace

/// Shared by the tasks that hold a part of it. The one that finishes last completes it.
struct ContentDelivery::File {
  std::string path;
  std::unique_ptr<FileReceiver> receiver;
  std::uint64_t size_bytes = 0;
  bool is_whole = false;
  bool is_split = false;  ///< between tasks

  /// One for each part, and one more until the part that ends the file is known.
  std::atomic<std::size_t> open_parts{1};

  std::mutex mutex;
  bool is_open = false;
  std::exception_ptr failure;
  Remarks remarks;

  /// For one that is complete.
  void reset() {
    size_bytes = 0;
    is_whole = false;
    open_parts.store(1, std::memory_order_relaxed);
    is_open = false;
    failure = nullptr;
    remarks = {};
  }

  /// An Error from `step` becomes the file's failure, unless it has one.
  template <class Step>
  void attempt(Step&& step) {
    try {
      step();
    } catch (const Error&) {
      const std::scoped_lock lock{mutex};
      failure = failure ? failure : std::current_exception();
    }
  }

  void write(const std::vector<Write>& writes, unsigned worker) {
    std::unique_lock lock{mutex};
    if (failure) {
      return;
    }
    if (!is_open) {
      receiver->open(worker, open_parts == 1);
      is_open = true;
    }
    lock.unlock();

    for (const Write& each : writes) {
      receiver->write(each.offset, each.bytes);
    }
  }
};

struct ContentDelivery::Chunk {
  std::uint64_t file_offset;
  format::Extent extent;
  std::size_t lease;  ///< among the task's
};

/// The chunks of one file that one task writes.
struct ContentDelivery::Part {
  std::shared_ptr<File> file;
  std::size_t first_chunk = 0;  ///< among the task's
  std::size_t chunk_count = 0;
  std::uint64_t room_bytes = 0;
};

struct ContentDelivery::Task {
  std::vector<blocks::Lease> leases{};
  bool has_block = false;
  std::uint64_t held_bytes = 0;

  std::vector<Part> parts;
  std::vector<Chunk> chunks;
  std::uint64_t parts_weight_bytes = 0;
  std::uint64_t chunk_bytes = 0;

  std::uint64_t content_bytes = 0;
  std::string unfinished_path{};  ///< of a file that goes on in the next task

  std::vector<std::shared_ptr<File>> completed;

  std::size_t add_lease(blocks::Lease lease) {
    for (std::size_t row = leases.size(); row-- > leases.size() - std::min(leases.size(), max_searched_leases);) {
      if (leases[row] == lease) {
        return row;
      }
    }

    has_block = has_block || lease.block();
    leases.push_back(std::move(lease));
    return leases.size() - 1;
  }

  /// Chunks that adjoin both in the file and in the block make one write.
  std::vector<Write> verified_writes(const Part& part, Buffer& room) const {
    ByteSpan free_room = room.reset(part.room_bytes);

    std::vector<Write> writes;
    for (const auto& [offset, extent, row] : std::span{chunks}.subspan(part.first_chunk, part.chunk_count)) {
      const blocks::Lease& lease = leases[row];
      const ByteView bytes = lease.bytes(extent, free_room.first(lease.room_bytes(extent)));
      free_room = free_room.subspan(lease.room_bytes(extent));

      Write* last = writes.empty() ? nullptr : &writes.back();
      if (last != nullptr && last->offset + last->bytes.size() == offset &&
          last->bytes.data() + last->bytes.size() == bytes.data()) {
        last->bytes = {last->bytes.data(), last->bytes.size() + bytes.size()};
      } else {
        writes.push_back({offset, bytes});
      }
    }
    return writes;
  }
};

ContentDelivery::ContentDelivery(const reader::JobContext& context, Outcomes& outcomes, Mode mode)
    : traversal_{context.traversal},
      outcomes_{outcomes},
      mode_{mode},
      store_{[this](format::BlockNumber number) { return find_block(number); }, store_options(context)},
      sequence_{store_, blocks::BlockStore::Spill::never, this},
      open_task_{std::make_unique<Task>()},
      large_decodings_{outcomes, context.reporter},
      pool_{context.threads, "cft-decode"} {
  rooms_.resize(pool_.size());

  traversal_.look_ahead([this, &filter = context.filter](const format::Segment& segment, bool is_alone) {
    if (is_alone) {
      filter.learn_from(segment);
      sequence_.restart([this](format::BlockNumber number) { return traversal_.is_within_reach(number); });
    }
    for (const format::Piece& piece : segment.pieces) {
      if (!piece.extents.empty() && filter.selects(piece.entry.path)) {
        sequence_.expect(piece);
        if (!is_alone) {
          outcomes_.expect_content(piece.entry.size - piece.start_bytes);
        }
      } else if (!is_alone && piece.entry.type == EntryType::hard_link && filter.selects(piece.entry.path)) {
        expect_link_target(piece.entry, filter);
      }
    }
  });
  sequence_.check_memory();
}

ContentDelivery::~ContentDelivery() = default;

blocks::StoredBlock ContentDelivery::find_block(format::BlockNumber number) {
  blocks::StoredBlock block = traversal_.block(number);
  store_.set_outside_bytes(traversal_.held_bytes());
  return block;
}

/// Links name their targets in any order, so without this each one that needs content could cost a block's decoding.
void ContentDelivery::expect_link_target(const Entry& link, catalog::PathFilter& filter) {
  // On disk, a file gets its content under only one of its names.
  if (mode_ == Mode::on_workers) {
    if (filter.selects(link.link_target) || expected_targets_.contains(link.link_target)) {
      return;
    }
    expected_targets_.insert(link.link_target);
  }

  try {
    for (format::Piece piece{.is_unfinished = true}; piece.is_unfinished;) {
      piece = traversal_.link_target(link, piece.entry.size);
      sequence_.expect(piece);
    }
  } catch (const Error&) {
    // It is reported when the link's turn comes.
  }
}

void ContentDelivery::begin_file(const std::string& path, std::unique_ptr<FileReceiver> receiver) {
  if (open_task_->parts_weight_bytes >= max_parts_weight_bytes || open_task_->chunk_bytes >= due_chunk_bytes ||
      (!open_task_->has_block && open_task_->parts.size() >= max_parts_without_block)) {
    submit();
  }

  if (spare_files_.empty()) {
    open_file_ = std::make_shared<File>();
  } else {
    open_file_ = std::move(spare_files_.back());
    spare_files_.pop_back();
  }
  open_file_->path = path;
  open_file_->receiver = std::move(receiver);
}

void ContentDelivery::add(const format::Piece& piece) {
  std::uint64_t offset = piece.start_bytes;
  for (const format::Extent& extent : piece.extents) {
    if (extent.chunk) {
      add_chunk(offset, extent);
    }
    offset += extent.size_bytes;
    open_task_->content_bytes += extent.size_bytes;
  }

  open_file_->size_bytes = offset;
  open_task_->parts_weight_bytes += part_weight_bytes + format::memory_bytes(piece);
}

void ContentDelivery::add_chunk(std::uint64_t offset, const format::Extent& extent) {
  if (open_task_->chunk_bytes >= max_chunk_bytes) {
    submit();
  }

  // A stream may keep the next block waiting, so the task of the last one goes out first. It makes the copies, since
  // another worker would have to wait for its block.
  const bool opens_block = sequence_.opens_block(extent);
  if (opens_block) {
    for (blocks::Lease& copy : sequence_.make_way_for(extent)) {
      open_task_->add_lease(std::move(copy));
    }
    if (!open_task_->leases.empty()) {
      submit();
    }
  }

  blocks::Lease lease = sequence_.lease(extent);
  if (opens_block && lease.block()) {
    open_task_->held_bytes = lease.block()->held_bytes();
  }

  Part& part = part_of_open_file();
  part.room_bytes += lease.room_bytes(extent);
  part.chunk_count += 1;
  open_task_->chunks.push_back({offset, extent, open_task_->add_lease(std::move(lease))});
  open_task_->chunk_bytes += extent.size_bytes;
}

void ContentDelivery::end_file(bool is_whole) {
  // The open task has not started, so the count cannot reach zero here.
  part_of_open_file();
  open_file_->is_whole = is_whole;
  open_file_->open_parts -= 1;
  open_file_.reset();
}

ContentDelivery::Part& ContentDelivery::part_of_open_file() {
  std::vector<Part>& parts = open_task_->parts;
  if (parts.empty() || parts.back().file != open_file_) {
    open_file_->open_parts += 1;
    parts.push_back({open_file_, open_task_->chunks.size()});
  }
  return parts.back();
}

void ContentDelivery::drain() {
  if (!open_task_->parts.empty()) {
    submit();
  }
  while (!running_.empty()) {
    collect_oldest();
  }
}

bool ContentDelivery::free_memory() {
  if (!running_.empty()) {
    collect_oldest();
    return true;
  }

  const bool has_freed = traversal_.free_memory();
  store_.set_outside_bytes(traversal_.held_bytes());
  return has_freed;
}

void ContentDelivery::submit() {
  std::unique_ptr<Task> task =
      std::exchange(open_task_, spare_task_ ? std::move(spare_task_) : std::make_unique<Task>());
  if (open_file_) {
    task->unfinished_path = open_file_->path;
    open_file_->is_split = open_file_->is_split || (!task->parts.empty() && task->parts.back().file == open_file_);
  }

  // Until it is collected, a task that is delivered in order holds its decoded block, whose size is not known yet.
  const std::uint64_t weight = mode_ == Mode::in_order
                                   ? max_queue_weight_bytes
                                   : task_weight_bytes + task->held_bytes + task->parts_weight_bytes;

  auto work = [this, held = std::move(task)](unsigned worker) mutable {
    run(*held, worker);
    return std::move(held);
  };
  running_.push_back({pool_.submit(std::move(work)), weight});
  running_weight_bytes_ += weight;

  while (!running_.empty() && (is_ready(running_.front().task) || (running_.size() > pool_.size() + 1 &&
                                                                   running_weight_bytes_ > max_queue_weight_bytes))) {
    collect_oldest();
  }
}

void ContentDelivery::collect_oldest() {
  Running oldest = std::move(running_.front());
  running_.pop_front();
  running_weight_bytes_ -= oldest.weight_bytes;

  large_decodings_.wait_for(oldest.task);
  std::unique_ptr<Task> task = oldest.task.get();
  if (mode_ == Mode::in_order) {
    deliver(*task, 0);
  }

  outcomes_.advance(task->content_bytes, task->unfinished_path);
  for (const std::shared_ptr<File>& file : task->completed) {
    if (file->failure) {
      outcomes_.fail(file->path, file->failure);
    } else if (file->is_whole) {
      outcomes_.succeed(file->path, file->size_bytes, file->remarks);
    }
  }
  recycle(std::move(task));
}

void ContentDelivery::recycle(std::unique_ptr<Task> task) {
  for (std::shared_ptr<File>& file : task->completed) {
    // Another task may still hold a part that it is done with.
    if (!file->is_split && file->path.capacity() <= max_spare_path_bytes && spare_files_.size() < max_spare_files) {
      file->reset();
      spare_files_.push_back(std::move(file));
    }
  }
  task->completed.clear();

  *task = {.parts = std::move(task->parts), .chunks = std::move(task->chunks), .completed = std::move(task->completed)};
  spare_task_ = std::move(task);
}

void ContentDelivery::run(Task& task, unsigned worker) {
  for (const blocks::Lease& lease : task.leases) {
    lease.prepare();
  }
  if (mode_ == Mode::on_workers) {
    deliver(task, worker);
  }
}

void ContentDelivery::deliver(Task& task, unsigned worker) {
  for (Part& part : task.parts) {
    File& file = *part.file;

    // Receivers that are called in order share one output, so a failure of one is a failure of all.
    const auto receive = [&](auto&& step) { mode_ == Mode::in_order ? step() : file.attempt(step); };

    std::vector<Write> writes;
    file.attempt([&] { writes = task.verified_writes(part, rooms_[worker]); });
    receive([&] { file.write(writes, worker); });

    if (--file.open_parts == 0) {
      if (file.is_whole && !file.failure) {
        receive([&] { file.remarks = file.receiver->finish(file.size_bytes); });
      }
      file.receiver.reset();
      task.completed.push_back(std::move(part.file));
    }
  }
  task.parts.clear();
  task.chunks.clear();
  task.leases.clear();
}

}  // namespace coffret::extract

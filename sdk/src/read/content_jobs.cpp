#include "read/content_jobs.hpp"

#include <atomic>
#include <mutex>

namespace coffret::read {
namespace {

constexpr std::size_t max_parts_without_block = 1024;

/// Of the entries that one job holds. No block of Coffret's own has as many, and so none is decoded twice.
constexpr std::uint64_t max_parts_weight_bytes = 12 * format::mebibyte;

// There is always a job for each worker and one to spare. Light jobs may queue deeper, up to this weight.
constexpr std::uint64_t max_queue_weight_bytes = 4 * format::mebibyte;
constexpr std::uint64_t job_weight_bytes = 16 * format::kibibyte;
constexpr std::uint64_t part_weight_bytes = 128;

struct Write {
  std::uint64_t offset;
  ByteView bytes;
};

}  // namespace

/// Shared by the jobs that hold a part of it. The one that finishes last completes it.
struct ContentJobs::File {
  std::string path;
  std::unique_ptr<FileReceiver> receiver;
  std::uint64_t size_bytes = 0;
  bool is_whole = false;

  /// One for each part, and one more until the part that ends the file is known.
  std::atomic<std::size_t> open_parts{1};

  std::mutex mutex;
  bool is_open = false;
  std::exception_ptr failure;
  Remarks remarks;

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

/// The chunks of one file that lie in one block.
struct ContentJobs::Part {
  std::shared_ptr<File> file;
  std::vector<std::pair<std::uint64_t, format::Extent>> chunks;  ///< each with its offset in the file
};

struct ContentJobs::Job {
  std::optional<format::BlockNumber> block_number;
  BlockHandle block;
  std::vector<Part> parts;
  std::uint64_t parts_weight_bytes = 0;

  std::shared_ptr<const format::Frame> frame;
  Buffer room;
  ByteView decoded;
  std::exception_ptr block_failure;

  std::vector<std::shared_ptr<File>> completed;

  /// Chunks that adjoin both in the file and in the block make one write.
  std::vector<Write> verified_writes(const Part& part) const {
    if (block_failure && !part.chunks.empty()) {
      std::rethrow_exception(block_failure);
    }

    std::vector<Write> writes;
    for (const auto& [offset, extent] : part.chunks) {
      const ByteView bytes = chunk_bytes(extent, decoded);
      Write* last = writes.empty() ? nullptr : &writes.back();
      if (last != nullptr && last->offset + last->bytes.size() == offset && last->bytes.end() == bytes.begin()) {
        last->bytes = {last->bytes.data(), last->bytes.size() + bytes.size()};
      } else {
        writes.push_back({offset, bytes});
      }
    }
    return writes;
  }
};

ContentJobs::ContentJobs(Pass& pass, codec::ArchiveCodecs& codecs, Tally& tally, unsigned threads, Delivery delivery)
    : pass_{pass}, tally_{tally}, delivery_{delivery}, open_job_{std::make_unique<Job>()}, pool_{threads} {
  while (workers_.size() < pool_.size()) {
    workers_.push_back({codec::PayloadDecoder{codecs}});
  }
}

ContentJobs::~ContentJobs() = default;

void ContentJobs::begin_file(std::string path, std::unique_ptr<FileReceiver> receiver) {
  if (open_job_->parts_weight_bytes >= max_parts_weight_bytes ||
      (!open_job_->block_number && open_job_->parts.size() >= max_parts_without_block)) {
    submit();
  }

  open_file_ = std::make_shared<File>();
  open_file_->path = std::move(path);
  open_file_->receiver = std::move(receiver);
}

void ContentJobs::add(const format::Piece& piece) {
  std::uint64_t offset = piece.start_bytes;

  for (const format::Extent& extent : piece.extents) {
    if (extent.chunk) {
      if (open_job_->block_number && open_job_->block_number != extent.chunk->block) {
        submit();
      }
      if (!open_job_->block_number) {
        open_job_->block = pass_.block(extent.chunk->block);
        open_job_->block_number = extent.chunk->block;
      }
      part_of_open_file().chunks.emplace_back(offset, extent);
    }
    offset += extent.size_bytes;
  }

  open_file_->size_bytes = offset;
  open_job_->parts_weight_bytes += part_weight_bytes + format::memory_bytes(piece);
}

void ContentJobs::end_file(bool is_whole) {
  // The open job has not started, so the count cannot reach zero here.
  part_of_open_file();
  open_file_->is_whole = is_whole;
  open_file_->open_parts -= 1;
  open_file_.reset();
}

ContentJobs::Part& ContentJobs::part_of_open_file() {
  std::vector<Part>& parts = open_job_->parts;
  if (parts.empty() || parts.back().file != open_file_) {
    open_file_->open_parts += 1;
    parts.push_back({open_file_});
  }
  return parts.back();
}

void ContentJobs::drain() {
  if (!open_job_->parts.empty()) {
    submit();
  }
  while (!running_.empty()) {
    collect_oldest();
  }
}

void ContentJobs::submit() {
  std::unique_ptr<Job> job = std::exchange(open_job_, std::make_unique<Job>());

  // Until it is collected, a job that is delivered in order holds its decoded block, whose size is not known yet.
  const std::uint64_t weight = delivery_ == Delivery::in_order
                                   ? max_queue_weight_bytes
                                   : job_weight_bytes + job->block.held_bytes + job->parts_weight_bytes;

  auto task = [this, held = std::move(job)](unsigned worker) mutable {
    run(*held, worker);
    return std::move(held);
  };
  running_.push_back({pool_.submit(std::move(task)), weight});
  running_weight_bytes_ += weight;

  while (!running_.empty() && (is_ready(running_.front().job) || (running_.size() > pool_.size() + 1 &&
                                                                  running_weight_bytes_ > max_queue_weight_bytes))) {
    collect_oldest();
  }
}

void ContentJobs::collect_oldest() {
  Running oldest = std::move(running_.front());
  running_.pop_front();
  running_weight_bytes_ -= oldest.weight_bytes;

  const std::unique_ptr<Job> job = oldest.job.get();
  if (delivery_ == Delivery::in_order) {
    deliver(*job, 0);
  }

  for (const std::shared_ptr<File>& file : job->completed) {
    if (file->failure) {
      tally_.fail(file->path, file->failure);
    } else if (file->is_whole) {
      tally_.succeed(file->path, file->size_bytes, file->remarks);
    }
  }
}

void ContentJobs::run(Job& job, unsigned worker) {
  if (job.block_number) {
    try {
      job.frame = std::exchange(job.block, {}).fetch();
      Buffer& room = delivery_ == Delivery::in_order ? job.room : workers_[worker].room;
      job.decoded = workers_[worker].decoder.decode(*job.frame, room);
    } catch (const Error&) {
      job.block_failure = std::current_exception();
    }
  }

  if (delivery_ == Delivery::on_workers) {
    deliver(job, worker);
    job.frame.reset();
  }
}

void ContentJobs::deliver(Job& job, unsigned worker) const {
  for (Part& part : job.parts) {
    File& file = *part.file;

    // Receivers that are called in order share one output, so a failure of one is a failure of all.
    const auto receive = [&](auto&& step) { delivery_ == Delivery::in_order ? step() : file.attempt(step); };

    std::vector<Write> writes;
    file.attempt([&] { writes = job.verified_writes(part); });
    receive([&] { file.write(writes, worker); });

    if (--file.open_parts == 0) {
      if (file.is_whole && !file.failure) {
        receive([&] { file.remarks = file.receiver->finish(file.size_bytes); });
      }
      file.receiver.reset();
      job.completed.push_back(std::move(part.file));
    }
  }
  job.parts.clear();
}

}  // namespace coffret::read

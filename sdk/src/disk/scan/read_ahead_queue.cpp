#include "disk/scan/read_ahead_queue.hpp"

#include "os/process.hpp"

#include <algorithm>
#include <system_error>
#include <thread>

namespace coffret::disk {
namespace {

constexpr std::size_t max_batch_steps = 96;
constexpr std::size_t max_batch_directories = 8;
constexpr std::size_t batch_room_bytes = std::size_t{2} << 20;

/// Besides one for each worker: the one that is being delivered, and one for the worker that finishes first.
constexpr std::size_t spare_batches = 2;

/// Unwinds a walk whose findings nobody will take.
struct WalkAbandoned {};

/// The walk knows no sizes. It expects files like those of an earlier batch, and aims at half of the room.
std::size_t steps_that_fit(std::size_t earlier_steps, std::size_t earlier_bytes) {
  const std::size_t steps = batch_room_bytes / 2 * earlier_steps / std::max<std::size_t>(earlier_bytes, 1);
  return std::clamp<std::size_t>(steps, 2, max_batch_steps);
}

}  // namespace

ReadAheadQueue::~ReadAheadQueue() {
  for (const Batch& batch : submitted_) {
    if (batch.reading.valid()) {
      batch.reading.wait();
    }
  }
}

bool ReadAheadQueue::run(const std::function<void()>& walk) {
  std::thread walker;
  try {
    walker = std::thread{[&] { walk_to_end(walk); }};
  } catch (const std::system_error&) {
    return false;
  }

  try {
    while (Batch* batch = wait_for_batch()) {
      deliver(*batch);
    }
  } catch (...) {
    std::unique_lock lock{mutex_};
    is_abandoned_ = true;
    lock.unlock();
    has_changed_.notify_one();
    walker.join();
    throw;
  }

  walker.join();
  if (walk_failure_) {
    std::rethrow_exception(walk_failure_);
  }
  return true;
}

void ReadAheadQueue::walk_to_end(const std::function<void()>& walk) {
  os::name_this_thread("cft-walk");

  const auto attempt = [this](const std::function<void()>& part) {
    try {
      part();
    } catch (...) {
      walk_failure_ = walk_failure_ ? walk_failure_ : std::current_exception();
    }
  };
  attempt(walk);
  attempt([this] { submit_open_batch(); });

  const std::scoped_lock lock{mutex_};
  has_walk_ended_ = true;
  has_changed_.notify_one();
}

void ReadAheadQueue::add_file(const Directory& directory, const Child& child, const std::string& path) {
  if (directory.get() != last_directory_) {
    last_directory_ = directory.get();
    held_directories_ += 1;
  }
  open_steps_.emplace_back(WaitingFile{directory, child, path});
}

void ReadAheadQueue::add_action(std::function<void()> action) {
  open_steps_.emplace_back(std::move(action));
}

void ReadAheadQueue::run_in_turn(const std::function<void()>& action) {
  std::exception_ptr failure;
  add_action([&] {
    try {
      action();
    } catch (...) {
      failure = std::current_exception();
    }
  });

  submit_open_batch();
  wait_until_at_most(0);
  if (failure) {
    std::rethrow_exception(failure);
  }
}

void ReadAheadQueue::make_room() {
  if (open_steps_.size() >= max_steps_ || held_directories_ >= max_batch_directories) {
    submit_open_batch();
    wait_until_at_most(read_ahead_.workers.size() + spare_batches);
  }
}

void ReadAheadQueue::submit_open_batch() {
  last_directory_ = nullptr;
  held_directories_ = 0;
  if (open_steps_.empty()) {
    return;
  }

  std::list<Batch> added;
  Batch& batch = added.emplace_back(Batch{std::exchange(open_steps_, {})});
  batch.reading = start_reading(batch.steps);

  std::unique_lock lock{mutex_};
  submitted_.splice(submitted_.end(), added);
  lock.unlock();
  has_changed_.notify_one();
}

void ReadAheadQueue::wait_until_at_most(std::size_t batch_count) {
  std::unique_lock lock{mutex_};
  has_changed_.wait(lock, [&] { return is_abandoned_ || submitted_.size() <= batch_count; });
  if (is_abandoned_) {
    throw WalkAbandoned{};
  }

  const std::list<Batch> delivered = std::exchange(delivered_, {});
  lock.unlock();
  if (!delivered.empty()) {
    max_steps_ = steps_that_fit(delivered.back().steps.size(), delivered.back().content_bytes);
  }
}

/// Null at the end of the walk.
ReadAheadQueue::Batch* ReadAheadQueue::wait_for_batch() {
  std::unique_lock lock{mutex_};
  has_changed_.wait(lock, [this] { return has_walk_ended_ || !submitted_.empty(); });
  return submitted_.empty() ? nullptr : &submitted_.front();
}

void ReadAheadQueue::deliver(Batch& batch) {
  for (std::span<Step> rest = batch.steps; !rest.empty();) {
    const std::shared_future<Reading> result = std::exchange(batch.reading, {});
    const Reading& reading = result.get();
    const std::span<Step> steps = rest.first(reading.step_count);
    batch.content_bytes += reading.content_bytes;

    rest = rest.subspan(steps.size());
    if (!rest.empty()) {
      batch.reading = start_reading(rest);
    }

    announce_coming_chunks(reading);
    for (Step& step : steps) {
      deliver(step, reading);
    }
  }

  std::unique_lock lock{mutex_};
  delivered_.splice(delivered_.end(), submitted_, submitted_.begin());
  lock.unlock();
  has_changed_.notify_one();
}

void ReadAheadQueue::deliver(Step& step, const Reading& reading) {
  auto* file = std::get_if<WaitingFile>(&step);
  if (file == nullptr) {
    std::get<std::function<void()>>(step)();
    return;
  }

  if (file->snapshot) {
    file->snapshot->owner = &reading.buffer;
  }
  files_.add_file(file->directory->get(), file->child, file->path, file->snapshot ? &*file->snapshot : nullptr);
}

void ReadAheadQueue::announce_coming_chunks(const Reading& next) {
  write::ComingChunks coming{next.chunks};

  std::unique_lock lock{mutex_};
  for (const Batch& batch : submitted_) {
    if (batch.reading.valid() && is_ready(batch.reading) && coming.size() < ReadAheadPool::max_announced_tasks) {
      coming.emplace_back(batch.reading.get().chunks);
    }
  }
  lock.unlock();

  read_ahead_.on_coming(coming);
}

std::shared_future<ReadAheadQueue::Reading> ReadAheadQueue::start_reading(std::span<Step> steps) {
  return read_ahead_.workers.submit([this, steps](unsigned) { return take_snapshots(steps); });
}

ReadAheadQueue::Reading ReadAheadQueue::take_snapshots(std::span<Step> steps) const {
  constexpr std::size_t file_room_bytes = ReadAheadPool::slice_bytes + 1;
  const std::shared_ptr<Buffer> buffer = read_ahead_.for_snapshots.lend(batch_room_bytes);

  Reading reading{.buffer = buffer};
  while (reading.step_count < steps.size() && reading.content_bytes + file_room_bytes <= batch_room_bytes) {
    if (auto* file = std::get_if<WaitingFile>(&steps[reading.step_count++])) {
      const ByteSpan room = buffer->span().subspan(reading.content_bytes, file_room_bytes);
      file->snapshot =
          FileSnapshot::take(file->directory->get(), file->child.name, files_.symlinks(), room, read_ahead_.rule);
      if (const std::optional<FileSnapshot>& snapshot = file->snapshot) {
        reading.content_bytes += snapshot->content.size();
        reading.chunks.insert(reading.chunks.end(), snapshot->chunks.begin(), snapshot->chunks.end());
      }
    }
  }
  return reading;
}

}  // namespace coffret::disk

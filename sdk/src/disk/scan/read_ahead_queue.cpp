#include "disk/scan/read_ahead_queue.hpp"

#include "base/assert.hpp"

#include <algorithm>

namespace coffret::disk {
namespace {

constexpr std::size_t max_batch_steps = 48;
constexpr std::size_t max_batch_directories = 8;

/// A file that finds no room is read when its turn comes.
constexpr std::size_t batch_room_bytes = std::size_t{2} << 20;

/// Besides one for each worker: the one that is being delivered, and one for the worker that finishes first.
constexpr std::size_t spare_batches = 2;

}  // namespace

ReadAheadQueue::~ReadAheadQueue() {
  for (const Batch& batch : submitted_) {
    if (batch.is_read.valid()) {
      batch.is_read.wait();
    }
  }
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

void ReadAheadQueue::deliver_excess() {
  if (open_steps_.size() >= max_batch_steps || held_directories_ >= max_batch_directories) {
    submit_open_batch();
  }
  while (submitted_.size() >= read_ahead_.workers.size() + spare_batches) {
    deliver_first_batch();
  }
}

void ReadAheadQueue::deliver_all() {
  submit_open_batch();
  while (!submitted_.empty()) {
    deliver_first_batch();
  }
}

void ReadAheadQueue::submit_open_batch() {
  Batch& batch = submitted_.emplace_back(
      Batch{std::exchange(open_steps_, {}), read_ahead_.for_snapshots.take_of_size(batch_room_bytes)});
  last_directory_ = nullptr;

  const bool has_files = std::exchange(held_directories_, 0) > 0;
  if (has_files) {
    batch.is_read = read_ahead_.workers.submit(
        [steps = std::span{batch.steps}, room = batch.room.span(), symlinks = files_.symlinks(),
         rule = read_ahead_.rule](unsigned) { take_snapshots(steps, room, symlinks, rule); });
  }
}

void ReadAheadQueue::take_snapshots(std::span<Step> steps, ByteSpan room, os::Symlinks symlinks,
                                    const write::CutRule& rule) {
  for (Step& step : steps) {
    if (auto* file = std::get_if<WaitingFile>(&step)) {
      const ByteSpan own_room = room.first(std::min(room.size(), ReadAheadPool::slice_bytes + 1));
      file->snapshot = FileSnapshot::take(file->directory->get(), file->child.name, symlinks, own_room, rule);
      room = room.subspan(file->snapshot ? file->snapshot->content.size() : 0);
    }
  }
}

void ReadAheadQueue::deliver_first_batch() {
  COFFRET_ASSERT(!submitted_.empty());
  Batch& batch = submitted_.front();
  if (batch.is_read.valid()) {
    batch.is_read.get();
  }

  for (Step& step : batch.steps) {
    if (auto* file = std::get_if<WaitingFile>(&step)) {
      files_.add_file(file->directory->get(), file->child, file->path, std::move(file->snapshot));
    } else {
      std::get<std::function<void()>>(step)();
    }
  }

  read_ahead_.for_snapshots.give_back(std::move(batch.room));
  submitted_.pop_front();
}

}  // namespace coffret::disk

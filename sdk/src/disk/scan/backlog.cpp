#include "disk/scan/backlog.hpp"

#include <algorithm>

namespace coffret::disk {
namespace {

constexpr std::size_t max_group_steps = 48;
constexpr std::size_t max_group_directories = 8;

/// A file that finds no room is read when its turn comes.
constexpr std::size_t group_room_bytes = std::size_t{2} << 20;

/// Besides one for each reader: the one that is being passed on, and one for the reader that finishes first.
constexpr std::size_t spare_groups = 2;

}  // namespace

Backlog::~Backlog() {
  for (const Group& group : submitted_) {
    if (group.is_read.valid()) {
      group.is_read.wait();
    }
  }
}

void Backlog::add_file(const Directory& directory, const Child& child, const std::string& path) {
  if (directory.get() != last_directory_) {
    last_directory_ = directory.get();
    held_directories_ += 1;
  }
  open_steps_.emplace_back(WaitingFile{directory, child, path});
}

void Backlog::add_action(std::function<void()> action) {
  open_steps_.emplace_back(std::move(action));
}

void Backlog::pass_excess() {
  if (open_steps_.size() >= max_group_steps || held_directories_ >= max_group_directories) {
    submit_open_group();
  }
  while (submitted_.size() >= readers_.pool.size() + spare_groups) {
    pass_first_group();
  }
}

void Backlog::pass_all() {
  submit_open_group();
  while (!submitted_.empty()) {
    pass_first_group();
  }
}

void Backlog::submit_open_group() {
  Group& group =
      submitted_.emplace_back(Group{std::exchange(open_steps_, {}), readers_.for_snapshots.take(group_room_bytes)});
  last_directory_ = nullptr;

  const bool has_files = std::exchange(held_directories_, 0) > 0;
  if (has_files) {
    group.is_read =
        readers_.pool.submit([steps = std::span{group.steps}, room = group.room.span(), symlinks = files_.symlinks(),
                              rule = readers_.rule](unsigned) { take_snapshots(steps, room, symlinks, rule); });
  }
}

void Backlog::take_snapshots(std::span<Step> steps, ByteSpan room, os::Symlinks symlinks, const write::CutRule& rule) {
  for (Step& step : steps) {
    if (auto* file = std::get_if<WaitingFile>(&step)) {
      const ByteSpan own_room = room.first(std::min(room.size(), Readers::slice_bytes + 1));
      file->snapshot = FileSnapshot::take(file->directory->get(), file->child.name, symlinks, own_room, rule);
      room = room.subspan(file->snapshot ? file->snapshot->content.size() : 0);
    }
  }
}

void Backlog::pass_first_group() {
  Group& group = submitted_.front();
  if (group.is_read.valid()) {
    group.is_read.get();
  }

  for (Step& step : group.steps) {
    if (auto* file = std::get_if<WaitingFile>(&step)) {
      files_.add_file(file->directory->get(), file->child, file->path, std::move(file->snapshot));
    } else {
      std::get<std::function<void()>>(step)();
    }
  }

  readers_.for_snapshots.give_back(std::move(group.room));
  submitted_.pop_front();
}

}  // namespace coffret::disk

#include "disk/restore/file_restorer.hpp"

#include "format/path.hpp"
#include "io/system_error.hpp"

#include <fcntl.h>
#include <unistd.h>

namespace coffret::disk {

FileRestorer::FileRestorer(Destination& destination, std::vector<DirectoryCursor>& cursors, Placement placement,
                           Attributes attributes)
    : destination_{destination},
      cursors_{cursors},
      placement_{std::move(placement)},
      attributes_{std::move(attributes)} {}

FileRestorer::~FileRestorer() {
  if (!is_finished_) {
    destination_.record_failure(placement_.path);
  }
}

void FileRestorer::open(unsigned worker, bool is_one_step) {
  directory_ = cursors_[worker].enter(format::parent_of(placement_.path));
  const mode_t mode = attributes_.initial_mode();

  if (!is_one_step) {
    staged_.emplace(directory_->get(), mode);
    return;
  }

  name_ = Destination::make(directory_->get(), placement_, [&](const std::string& name) {
    direct_ = io::Descriptor::open(directory_->get(), name, O_WRONLY | O_CREAT | O_EXCL, "cannot create", mode);
  });
}

void FileRestorer::write(std::uint64_t offset, ByteView bytes) {
  io::write_all_at(descriptor(), offset, bytes);
  written_bytes_ += bytes.size();
}

extract::Remarks FileRestorer::finish(std::uint64_t size_bytes) {
  if (written_bytes_ < size_bytes) {
    io::extend_file(descriptor(), size_bytes);
  }

  if (staged_) {
    staged_->take_passing_name();
  }
  extract::Remarks remarks = attributes_.apply_to(Node{descriptor()});

  if (staged_) {
    name_ = staged_->seal();
  } else {
    direct_.close();
  }
  destination_.publish(std::move(name_), directory_->get(), placement_);
  is_finished_ = true;
  return remarks;
}

}  // namespace coffret::disk

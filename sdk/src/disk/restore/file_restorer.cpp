#include "disk/restore/file_restorer.hpp"

#include "base/assert.hpp"
#include "format/path.hpp"
#include "os/node.hpp"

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
  COFFRET_ASSERT(!staged_ && !direct_ && worker < cursors_.size());
  directory_ = cursors_[worker].enter(format::parent_of(placement_.path));
  const std::uint32_t mode = attributes_.initial_mode();

  if (!is_one_step) {
    staged_.emplace(directory_->get(), mode);
    return;
  }

  name_ = Destination::make(directory_->get(), placement_, [&](const std::string& name) {
    direct_ = os::Descriptor::create(directory_->get(), name, os::OpenFor::writing_file, mode);
  });
}

void FileRestorer::write(std::uint64_t offset, ByteView bytes) {
  os::write_all_at(descriptor(), offset, bytes);
  written_bytes_ += bytes.size();
}

extract::Remarks FileRestorer::finish(std::uint64_t size_bytes) {
  COFFRET_ASSERT(directory_ && !is_finished_);
  if (written_bytes_ < size_bytes) {
    os::extend_file(descriptor(), size_bytes);
  }

  if (staged_) {
    staged_->take_temporary_name();
  }
  extract::Remarks remarks = attributes_.apply_to(os::Node{descriptor()});

  if (staged_) {
    name_ = staged_->close();
  } else {
    direct_.close();
  }
  destination_.publish(std::move(name_), directory_->get(), placement_);
  is_finished_ = true;
  return remarks;
}

}  // namespace coffret::disk

// FileRestorer writes one extracted file to disk, so that it is either whole or not there.
#pragma once

#include "disk/restore/attributes.hpp"
#include "disk/restore/destination.hpp"
#include "extract/content_delivery.hpp"
#include "os/descriptor.hpp"

#include <atomic>
#include <optional>
#include <vector>

namespace coffret::disk {

class FileRestorer final : public extract::FileReceiver {
 public:
  /// There is one cursor for each worker.
  FileRestorer(Destination& destination, std::vector<DirectoryCursor>& cursors, Placement placement,
               Attributes attributes);
  ~FileRestorer() override;

  void open(unsigned worker, bool is_one_step) override;
  void write(std::uint64_t offset, ByteView bytes) override;
  extract::Remarks finish(std::uint64_t size_bytes) override;

 private:
  int descriptor() const { return staged_ ? staged_->descriptor() : direct_.get(); }

  Destination& destination_;
  std::vector<DirectoryCursor>& cursors_;
  Placement placement_;
  Attributes attributes_;
  std::atomic<std::uint64_t> written_bytes_{0};
  bool is_finished_ = false;

  Directory directory_;

  // A file whose content is all at hand and verified is made directly, which takes fewer system calls.
  io::TemporaryName name_;
  os::Descriptor direct_;
  std::optional<io::StagedFile> staged_;
};

}  // namespace coffret::disk

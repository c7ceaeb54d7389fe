// FileSnapshot is a small file that a worker has read whole before its turn, with its status and its chunks.
#pragma once

#include "os/status.hpp"
#include "write/prepared_source.hpp"

#include <optional>
#include <string>
#include <vector>

namespace coffret::disk {

struct FileSnapshot {
  os::Status status;
  std::vector<ExtendedAttribute> attributes;
  ByteView content;
  std::vector<write::Chunk> chunks;
  const std::shared_ptr<const void>* owner = nullptr;  ///< of the room, while the file is being added

  /// Reads the content into the start of `room`. Empty unless all goes well, and this is a regular file that is smaller
  /// than the room, has one name, no holes and no large attributes, and holds still. Safe on any thread.
  static std::optional<FileSnapshot> take(int directory, const std::string& name, os::Symlinks symlinks, ByteSpan room,
                                          const write::CutRule& rule);
};

class SnapshotContent final : public write::PreparedSource {
 public:
  explicit SnapshotContent(const FileSnapshot& snapshot) : rest_{snapshot.content, snapshot.chunks, snapshot.owner} {}

  std::size_t read(ByteSpan buffer) override;
  write::Prepared peek() override { return rest_; }
  void advance(std::size_t size_bytes) override { rest_.bytes = rest_.bytes.subspan(size_bytes); }

 private:
  write::Prepared rest_;
};

}  // namespace coffret::disk

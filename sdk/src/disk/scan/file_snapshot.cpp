#include "disk/scan/file_snapshot.hpp"

#include "disk/file_content.hpp"
#include "disk/scan/read_ahead_pool.hpp"
#include "io/file_source.hpp"
#include "os/descriptor.hpp"
#include "os/node.hpp"

#include <algorithm>

namespace coffret::disk {

std::optional<FileSnapshot> FileSnapshot::take(int directory, const std::string& name, os::Symlinks symlinks,
                                               ByteSpan room, const write::CutRule& rule) {
  try {
    const os::Descriptor file = os::Descriptor::open(directory, name, os::OpenFor::reading_file, symlinks);
    const os::Status status = os::status_of(file.get());
    const std::uint64_t size_bytes = status.size_bytes;
    if (!status.is_file() || status.link_count > 1 || size_bytes >= room.size()) {
      return std::nullopt;
    }

    FileSnapshot snapshot{status, os::Node{file.get()}.attributes(), room.first(size_bytes)};
    if (!can_wait(snapshot.attributes)) {
      return std::nullopt;
    }

    // One byte more shows a file that goes on past its stated size.
    FileContent content{file.get(), status};
    if (io::read_fully(content, room.first(size_bytes + 1)) != size_bytes || content.inconsistency()) {
      return std::nullopt;
    }

    snapshot.chunks = rule.chunks(snapshot.content, size_bytes);
    return snapshot;
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::size_t SnapshotContent::read(ByteSpan buffer) {
  const std::size_t count = std::min(buffer.size(), rest_.bytes.size());
  std::copy_n(rest_.bytes.begin(), count, buffer.begin());
  advance(count);
  return count;
}

}  // namespace coffret::disk

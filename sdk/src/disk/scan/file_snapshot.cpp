#include "disk/scan/file_snapshot.hpp"

#include "disk/file_content.hpp"
#include "disk/scan/readers.hpp"
#include "io/descriptor.hpp"
#include "io/file_source.hpp"

#include <algorithm>

namespace coffret::disk {

std::optional<FileSnapshot> FileSnapshot::take(int directory, const std::string& name, Symlinks symlinks, ByteSpan room,
                                               const write::CutRule& rule) {
  try {
    const io::Descriptor file = io::Descriptor::open(directory, name, read_flags | open_flag(symlinks), "cannot open");
    const struct stat status = io::status_of(file.get());
    const auto size_bytes = static_cast<std::uint64_t>(status.st_size);
    if (!S_ISREG(status.st_mode) || status.st_nlink > 1 || size_bytes >= room.size()) {
      return std::nullopt;
    }

    FileSnapshot snapshot{status, Node{file.get()}.attributes(), room.first(size_bytes)};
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

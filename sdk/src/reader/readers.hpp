// The three kinds of open archive. Each has only what it can use: an indexed one allows anything, a stream one
// traversal, and a locked one a check of its stored bytes.
#pragma once

#include "catalog/lookup.hpp"
#include "catalog/stream_traversal.hpp"
#include "reader/version_list.hpp"

#include <variant>

namespace coffret::reader {

/// One version of an archive that can be read anywhere.
struct IndexedReader {
  IndexedReader(std::shared_ptr<const VersionList> all_versions, ReadContext& context);

  std::shared_ptr<const VersionList> versions;
  std::uint32_t version_number;
  catalog::IndexedArchive archive;
  catalog::Lookup lookup;
};

/// An encrypted archive without its key.
struct LockedReader {
  std::shared_ptr<const VersionList> versions;
};

/// The first version of an archive, as its bytes arrive.
class StreamedReader {
 public:
  /// `start` is what has been read for the header. If the archive is encrypted, this unlocks it.
  StreamedReader(Source& stream, ByteView start, ReadContext& context);

  /// Throws when it is called again.
  std::shared_ptr<catalog::StreamTraversal> traverse(const Reporter& reporter);

  /// Once the traversal has ended, and while it exists.
  std::uint64_t tail_bytes() const;

  std::uint64_t bytes_read() const { return frames_.position(); }

 private:
  format::Frame read_key_frame();

  ReadContext& context_;
  format::Header header_;
  frames::FrameCursor frames_;
  std::optional<std::weak_ptr<const catalog::StreamTraversal>> traversal_;
};

using AnyReader = std::variant<IndexedReader, StreamedReader, LockedReader>;

}  // namespace coffret::reader

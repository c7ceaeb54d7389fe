// A temporary archive in which a copy of several versions is built up, one version after another, before it goes to the
// real sink. Nobody else sees it, so it takes no lock and no sync, and its key and chunk index serve every version.
#pragma once

#include "io/file_source.hpp"
#include "os/descriptor.hpp"
#include "versions/last_version.hpp"

#include <filesystem>

namespace coffret::versions {

class ScratchArchive {
 public:
  ScratchArchive(const std::filesystem::path& directory, std::uint64_t chunk_index_bytes);

  // Both are for the writer of the next version, which this outlives.
  std::unique_ptr<Sink> open_end();
  std::unique_ptr<LastVersion> open_last_version(const WriterOptions& options);

  write::ChunkIndex& chunks() { return chunks_; }

  /// Also finishes the sink.
  void copy_to(Sink& sink, const Reporter& reporter) const;

 private:
  os::Descriptor file_;
  std::uint64_t size_bytes_ = 0;
  std::optional<io::FileSource> finished_bytes_;
  std::optional<crypto::Unsealer> unsealer_;
  write::ChunkIndex chunks_;
};

}  // namespace coffret::versions

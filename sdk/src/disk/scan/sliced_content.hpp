// SlicedContent is a Source for a large file, which several workers read, cut and hash at once, a slice each.
#pragma once

#include "disk/file_content.hpp"
#include "disk/scan/read_ahead_pool.hpp"
#include "write/prepared_source.hpp"

#include <deque>
#include <future>
#include <vector>

namespace coffret::disk {

/// A slice is read with the start of the next, so that it holds the whole of every chunk that begins in it. Its worker
/// cuts as if a chunk began with the slice, and after a chunk or two those cuts are the true ones.
///
/// Nothing is read before the first `peek`.
class SlicedContent final : public write::PreparedSource {
 public:
  SlicedContent(FileContent& file, ReadAheadPool& read_ahead) : file_{file}, read_ahead_{read_ahead} {}
  SlicedContent(const SlicedContent&) = delete;
  SlicedContent& operator=(const SlicedContent&) = delete;

  /// Waits for the workers, so that the file can be closed.
  ~SlicedContent() override;

  std::size_t read(ByteSpan buffer) override { return file_.read(buffer); }
  std::uint64_t skip_hole() override { return file_.skip_hole(); }
  write::Prepared peek() override;
  void advance(std::size_t size_bytes) override { file_.skip_data(size_bytes); }

 private:
  struct Slice {
    std::uint64_t start = 0;
    std::uint64_t end = 0;
    ByteView bytes;
    std::shared_ptr<const void> buffer;
    std::shared_future<std::vector<write::Chunk>> chunks;  // none if it could not be read whole
  };

  void request_slices();
  void drop_first_slice();
  void announce_coming_chunks() const;

  FileContent& file_;
  ReadAheadPool& read_ahead_;
  std::deque<Slice> slices_;
  bool is_first_announced_ = false;
  bool has_failed_ = false;
};

}  // namespace coffret::disk

// AppendSink writes a new version at the end of an existing archive. It holds the writer's lock, so that there is one
// at a time.
#pragma once

#include <coffret/io.hpp>

#include "io/file_source.hpp"
#include "io/writer_lock.hpp"
#include "os/descriptor.hpp"

#include <atomic>
#include <filesystem>

namespace coffret::io {

/// Destroyed before `finish`, it takes back what it has written.
class AppendSink final : public Sink {
 public:
  explicit AppendSink(const std::filesystem::path& path);
  ~AppendSink() override;

  /// The file as it was found.
  const RandomAccessSource& earlier_bytes() const { return earlier_bytes_; }

  void write(ByteView bytes) override;
  void sync() override;
  void finish() override;
  int descriptor() const override { return file_.get(); }
  bool can_read_back() const override { return true; }
  void read_back(std::uint64_t offset, ByteSpan buffer) const override;

 private:
  os::Descriptor file_;
  WriterLock lock_;
  FileSource earlier_bytes_;
  std::atomic<std::uint64_t> end_;  // workers read back while more is written
  bool had_name_;
  bool is_unfinished_ = false;
};

}  // namespace coffret::io

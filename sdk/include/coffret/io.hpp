// Where an archive's bytes come from and go to. Derive from the first three classes to supply your own;
// they report failure by throwing. Any function that a later release adds to them will have a default.
#pragma once

#include <coffret/export.h>
#include <coffret/bytes.hpp>

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>

namespace coffret {

/// Bytes in order, such as a pipe. Called only on the thread that called the SDK.
class COFFRET_API Source {
 public:
  virtual ~Source() = default;

  /// Reads at least one byte, or returns 0 at the end. `buffer` is not empty.
  virtual std::size_t read(ByteSpan buffer) = 0;

  /// For the content of a sparse file, where `read` also returns 0 on reaching a hole: moves past the hole and returns
  /// its length, or 0 if this is the end.
  virtual std::uint64_t skip_hole() { return 0; }
};

/// Bytes at any offset, such as a file. Called from several threads at once.
class COFFRET_API RandomAccessSource {
 public:
  virtual ~RandomAccessSource() = default;

  virtual std::uint64_t size() const = 0;

  /// Fills all of `buffer`. The range lies within `size()`. Sectors that throw an Error with ErrorCode::damaged or
  /// ErrorCode::system are restored from parity, if there is any, and a salvage or a repair reads around them.
  virtual void read_at(std::uint64_t offset, ByteSpan buffer) const = 0;
};

/// Called only on the thread that called the SDK.
class COFFRET_API Sink {
 public:
  virtual ~Sink() = default;

  /// Takes all of `bytes`.
  virtual void write(ByteView bytes) = 0;

  /// The output is complete. Never called after a failure.
  virtual void finish() {}

  /// The file that the bytes go to, if any, so that a Writer can keep it out of its own archive.
  virtual int descriptor() const { return -1; }

  /// What has been written must be durable before anything more is. It comes before an archive's commit.
  virtual void sync() {}

  /// A Writer compares a repeated chunk with the stored one before it shares it. If it can read back what it has
  /// written, that may lie any distance back; otherwise, as on a pipe, only within the 40 MiB that it keeps in memory.
  virtual bool can_read_back() const { return false; }

  /// Fills all of `buffer`. The offset counts from the first byte written.
  virtual void read_back(std::uint64_t offset, ByteSpan buffer) const;
};

/// Reads from memory that the caller keeps alive. `read` is for one thread at a time, and `read_at` for any number.
class COFFRET_API MemorySource final : public Source, public RandomAccessSource {
 public:
  explicit MemorySource(ByteView bytes) : bytes_{bytes} {}

  std::size_t read(ByteSpan buffer) override;
  std::uint64_t size() const override { return bytes_.size(); }
  void read_at(std::uint64_t offset, ByteSpan buffer) const override;

 private:
  ByteView bytes_;
  std::size_t position_ = 0;
};

/// Gathers all that is written. One thread at a time.
class COFFRET_API MemorySink final : public Sink {
 public:
  void write(ByteView bytes) override;
  bool can_read_back() const override { return true; }
  void read_back(std::uint64_t offset, ByteSpan buffer) const override;

  Bytes& bytes() { return bytes_; }

 private:
  Bytes bytes_;
};

/// Reads from a pipe, a socket or a file, and does not close it. One thread at a time.
class COFFRET_API DescriptorSource final : public Source {
 public:
  explicit DescriptorSource(int descriptor);

  std::size_t read(ByteSpan buffer) override;

 private:
  int descriptor_;
};

/// Writes to a pipe, a socket or a file, and neither syncs nor closes it. One thread at a time. A pipe that has lost
/// its reader raises SIGPIPE; a program that ignores that signal gets ErrorCode::system.
class COFFRET_API DescriptorSink final : public Sink {
 public:
  explicit DescriptorSink(int descriptor);

  void write(ByteView bytes) override;
  int descriptor() const override { return descriptor_; }

 private:
  int descriptor_;
};

/// Writes a temporary file beside `path`; `finish` syncs it and gives it that name. Destroyed before then, it leaves
/// nothing behind. If `path` is a pipe or a device, it is written directly. One thread at a time.
class COFFRET_API FileSink final : public Sink {
 public:
  /// Throws ErrorCode::already_exists if a file has that name, unless `replace` is set, and ErrorCode::in_use if a
  /// version is being added to that file. `finish` throws that too if the file has changed meanwhile.
  explicit FileSink(const std::filesystem::path& path, bool replace = false);

  /// `on_notice` hears of a directory that cannot be synced. The file has its name by then, so `finish` succeeds.
  FileSink(const std::filesystem::path& path, bool replace, std::function<void(const std::string&)> on_notice);
  ~FileSink() override;

  void write(ByteView bytes) override;
  void finish() override;
  int descriptor() const override;
  bool can_read_back() const override;
  void read_back(std::uint64_t offset, ByteSpan buffer) const override;

 private:
  struct COFFRET_HIDDEN State;
  std::unique_ptr<State> state_;
};

}  // namespace coffret

// ScratchFile is room on disk for data that will be needed again but does not fit in memory.
#pragma once

#include "crypto/scratch_cipher.hpp"
#include "os/descriptor.hpp"

#include <cstdint>
#include <optional>

namespace coffret::io {

/// An unlinked temporary file, made when room is first asked for. One thread reserves and releases, while any write
/// and read. Each reserved byte is written once at most.
class ScratchFile {
 public:
  /// The plain data of an encrypted archive is secret, and never reaches the disk as it is.
  explicit ScratchFile(bool is_secret);

  /// Returns the offset of the room.
  std::uint64_t reserve(std::uint64_t size_bytes);

  /// For what only saves time. Empty if the room cannot be had, or would make this file a burden.
  std::optional<std::uint64_t> try_reserve(std::uint64_t size_bytes);

  void release(std::uint64_t offset, std::uint64_t size_bytes);

  void write(std::uint64_t offset, ByteView bytes) const;
  void read(std::uint64_t offset, ByteSpan buffer) const;

 private:
  int descriptor();

  std::optional<crypto::ScratchCipher> cipher_;
  os::Descriptor file_;
  std::uint64_t end_ = 0;
  std::uint64_t used_bytes_ = 0;
  std::optional<std::uint64_t> quota_bytes_;
};

}  // namespace coffret::io

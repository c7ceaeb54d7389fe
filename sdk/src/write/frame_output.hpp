// The writer's only way to its sink. It gives each frame its offset, seals it if the archive is encrypted, and adds the
// recovery records.
#pragma once

#include <coffret/io.hpp>

#include "base/reporter.hpp"
#include "crypto/seal.hpp"
#include "format/commit.hpp"
#include "recovery/parity_writer.hpp"

#include <optional>

namespace coffret::write {

class FrameOutput {
 public:
  /// `offset` is the size of what the sink holds already.
  FrameOutput(Sink& sink, std::uint64_t offset, std::uint32_t recovery_permyriad);

  std::uint64_t offset() const { return offset_; }

  /// Every later frame is sealed, if it is of a type that takes a seal. Returns the session.
  format::Session start_sealing(const crypto::Key& key);

  void write_header(ByteView header) { put(header); }

  /// Takes what an unfinished version has left as this version's gap, with `padding_bytes` more after it. Returns
  /// the gap's checksum.
  std::uint64_t adopt_gap(const format::ByteRange& tail, std::uint64_t padding_bytes, const Reporter& reporter);

  /// `header` has all but its offset and stored size; its checksum is that of `payload`. Returns the offset.
  std::uint64_t write(format::FrameHeader header, ByteView payload);
  std::uint64_t write_plain(format::FrameType type, std::uint32_t number, ByteView payload);

  /// Adds this version's parity to `commit`, and writes that once all before it is durable.
  void write_commit(std::uint32_t version_number, format::Commit commit);

  /// The frame at this offset, with its plain payload. The sink can read back.
  format::Frame read_back(std::uint64_t offset);

  void flush();

 private:
  /// Completes the header, and returns the payload as it is stored.
  ByteView prepare(format::FrameHeader& header, std::uint64_t offset, ByteView payload);

  void put(ByteView bytes);
  void put_uncovered(ByteView bytes);
  void put_due_parity();

  Sink& sink_;
  std::uint64_t offset_;
  Bytes pending_;

  std::optional<crypto::Key> key_;
  std::optional<crypto::Sealer> sealer_;
  std::optional<recovery::ParityWriter> parity_;
  std::uint64_t recovery_bytes_ = 0;
};

}  // namespace coffret::write

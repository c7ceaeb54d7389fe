// The writer's only way to its sink. It gives each frame its offset, seals it if the archive is encrypted, and adds the
// recovery records. Workers do the sealing and the parity, but the sink is called only on the thread that calls this.
#pragma once

#include <coffret/io.hpp>

#include "base/reporter.hpp"
#include "format/commit.hpp"
#include "recovery/parity_writer.hpp"
#include "write/seal_queue.hpp"

#include <optional>

namespace coffret::write {

class FrameOutput {
 public:
  /// `offset` is the size of what the sink holds already.
  FrameOutput(Sink& sink, std::uint64_t offset, std::uint32_t recovery_permyriad, unsigned threads);

  /// Of the next frame.
  std::uint64_t offset() const { return sink_bytes_ + pending_.size() + (seals_ ? seals_->size_bytes() : 0); }

  /// Every later frame is sealed, if it is of a type that takes a seal. Returns the session.
  format::Session start_sealing(const crypto::Key& key);

  void write_header(ByteView header) { gather(header); }

  /// Takes what an unfinished version has left as this version's gap, with `padding_bytes` more after it. Returns
  /// the gap's checksum.
  std::uint64_t adopt_gap(const format::ByteRange& tail, std::uint64_t padding_bytes, const Reporter& reporter);

  /// `header` has all but its offset and stored size; its checksum is that of `payload`. Returns the offset.
  std::uint64_t write(format::FrameHeader header, SharedBytes payload);
  std::uint64_t write_plain(format::FrameType type, std::uint32_t number, ByteView payload);

  /// After `start_sealing`. A worker makes the payload, which is of this size, while later frames queue behind it.
  std::shared_future<Bytes> write_key_frame(std::size_t size_bytes, std::function<Bytes()> make_payload);

  /// Adds this version's parity to `commit`, and writes that once all before it is durable.
  void write_commit(std::uint32_t version_number, format::Commit commit);

  /// The frame at this offset, with its plain payload. It has been flushed, and the sink can read back.
  format::Frame read_back(std::uint64_t offset) const;

  /// Hands all frames to the sink.
  void flush();

 private:
  Bytes commit_frame(std::uint32_t version_number, const format::Commit& commit, std::uint64_t offset);

  void put(SharedBytes bytes);
  void gather(ByteView bytes);
  void flush_pending();
  void put_uncovered(ByteView bytes);
  void put_due_parity();

  // Bytes pass through `seals_`, then `pending_` if they are few, and then reach both the sink and `parity_`.
  Sink& sink_;
  std::uint64_t sink_bytes_;
  Bytes pending_;

  std::optional<crypto::Key> key_;
  std::optional<SealQueue> seals_;
  std::optional<recovery::ParityWriter> parity_;
  std::uint64_t recovery_bytes_ = 0;
  WorkerPool workers_;
};

}  // namespace coffret::write

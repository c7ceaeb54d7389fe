#include "write/seal_queue.hpp"

#include "format/checksum.hpp"
#include "format/limits.hpp"

#include <algorithm>

namespace coffret::write {
namespace {

constexpr std::size_t min_sealed_run_bytes = 256 * format::kibibyte;

/// Each frame in the queue is a second copy of its payload.
constexpr std::uint64_t max_sealing_bytes = 32 * format::mebibyte;

}  // namespace

void SealQueue::push(format::FrameHeader header, SharedBytes payload) {
  if (crypto::takes_seal(header.type)) {
    sealer_.admit(header);
  }

  open_run_.push_back({header, std::move(payload)});
  open_run_bytes_ += header.frame_bytes();
  size_bytes_ += header.frame_bytes();
  if (open_run_bytes_ >= min_sealed_run_bytes) {
    submit_open_run();
  }
}

void SealQueue::push_unfinished(std::size_t frame_bytes, std::future<SharedBytes> frame) {
  submit_open_run();
  runs_.push_back(std::move(frame));
  size_bytes_ += frame_bytes;
}

bool SealQueue::is_full() const {
  return runs_.size() >= 2 * workers_.size() - 1 || size_bytes_ >= max_sealing_bytes;
}

SharedBytes SealQueue::pop() {
  submit_open_run();

  SharedBytes run = runs_.front().get();
  runs_.pop_front();
  size_bytes_ -= run.view.size();
  return run;
}

void SealQueue::submit_open_run() {
  if (!open_run_.empty()) {
    runs_.push_back(
        workers_.submit([this, frames = std::exchange(open_run_, {}),
                         run_bytes = std::exchange(open_run_bytes_, 0)](unsigned) { return seal(frames, run_bytes); }));
  }
}

SharedBytes SealQueue::seal(const std::vector<PlainFrame>& frames, std::size_t run_bytes) const {
  const auto run = std::make_shared<Buffer>(run_bytes);
  ByteSpan rest = run->span();

  for (const PlainFrame& frame : frames) {
    format::FrameHeader header = frame.header;
    const ByteSpan stored = rest.subspan(format::FrameHeader::size_bytes, header.stored_bytes);
    if (header.is_sealed()) {
      sealer_.seal(header, frame.payload.view, stored);
      header.payload_checksum = format::checksum(stored);
    } else {
      std::ranges::copy(frame.payload.view, stored.begin());
    }

    std::ranges::copy(format::serialized(header), rest.begin());
    rest = rest.subspan(header.frame_bytes());
  }
  return {run->view(), run};
}

}  // namespace coffret::write

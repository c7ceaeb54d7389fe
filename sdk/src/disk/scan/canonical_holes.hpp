// CanonicalHoles is a Source whose holes follow from a file's content, and not from how the file came to be written.
// Reproducible archives need that.
#pragma once

#include <coffret/io.hpp>

#include <cstdint>

namespace coffret::disk {

/// The holes of the result are exactly the aligned units of 64 KiB that hold only zeros.
class CanonicalHoles final : public Source {
 public:
  /// `room` is scratch memory, which is worth keeping from file to file.
  CanonicalHoles(Source& content, Bytes& room);

  std::size_t read(ByteSpan buffer) override;
  std::uint64_t skip_hole() override;

 private:
  void advance();
  std::size_t read_unit();

  Source& content_;
  ByteSpan unit_;
  std::uint64_t zeros_ahead_ = 0;  // what is left of a hole in `content_`
  bool has_ended_ = false;

  // What comes next: a hole, then bytes.
  std::uint64_t hole_bytes_ = 0;
  ByteView unread_;
};

}  // namespace coffret::disk

// An input with its wrappers taken off, one by one: any compressions, and the headers of an RPM package.
#pragma once

#include "files/archive_operand.hpp"
#include "files/foreign_format.hpp"
#include "streams/input_buffer.hpp"

#include <optional>

namespace coffret::cli {

class UnwrappedInput {
 public:
  /// `input` outlives this.
  explicit UnwrappedInput(ArchiveOperand& input);
  UnwrappedInput(const UnwrappedInput&) = delete;
  UnwrappedInput& operator=(const UnwrappedInput&) = delete;

  /// Of what is left.
  const DetectedFormat& detected() const { return detected_; }
  bool was_wrapped() const { return was_wrapped_; }
  bool is_plain_file() const { return input_.is_seekable() && !was_wrapped_; }

  // A reader uses one of these. The second spools what is not a plain file.
  InputBuffer& stream() { return *stream_; }
  const RandomAccessSource& whole();

  /// Takes the wrappers for a prefix instead, so that `whole` gives the input as it is. Only before anything has been
  /// read. False if a pipe has gone too far for that.
  bool keep_wrappers();

  /// Reads to the end, where the wrappers have their checksums. Returns whether other data follows any of them.
  bool finish();

 private:
  class Recorder;

  void detect();
  bool unwrap_once();

  ArchiveOperand& input_;
  std::optional<Bytes> recorded_{std::in_place};  // all that has been taken from `input_`, while that is little
  std::unique_ptr<InputBuffer> stream_;
  std::unique_ptr<RandomAccessSource> whole_;
  DetectedFormat detected_;
  bool was_wrapped_ = false;
  bool has_trailing_data_ = false;
};

}  // namespace coffret::cli

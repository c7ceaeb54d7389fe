// MissingCodec is the error for a codec that is not installed, or is too old. It has a type of its own so that a job
// can count the files that need the codec, and report them in one message.
#pragma once

#include <coffret/codec_registry.hpp>
#include <coffret/error.hpp>

#include "format/index.hpp"

#include <optional>
#include <string>

namespace coffret::codec {

class MissingCodec : public Error {
 public:
  /// `subject` is such as "block 3 needs". `installed` is the codec with that id, if there is one that is too old.
  MissingCodec(const std::string& subject, const format::CodecRecord& wanted, const std::optional<Codec>& installed,
               const CodecRegistry& registry);

  /// The message without its subject, for a sentence with another.
  std::string need() const { return what() + subject_bytes_; }

 private:
  std::size_t subject_bytes_;
};

}  // namespace coffret::codec

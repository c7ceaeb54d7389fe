// A dictionary in a file of its own (dictionary-file.md).
#pragma once

#include "format/codec_record.hpp"

namespace coffret::format {

struct DictionaryFile {
  CodecRecord codec;
  ByteView content;  ///< the serializer's bytes

  Bytes write() const;

  /// The result's content lies in `file`.
  static DictionaryFile read(ByteView file);
};

}  // namespace coffret::format

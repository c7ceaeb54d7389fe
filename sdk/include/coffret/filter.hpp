// One stream of bytes through a codec, without an archive, in constant memory.
#pragma once

#include <coffret/export.h>
#include <coffret/codec.hpp>
#include <coffret/codec_registry.hpp>
#include <coffret/io.hpp>

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace coffret {

struct FilterOptions {
  /// As for a Writer. The stream is framed and checksummed, unless an option picks a format of the codec's own, as
  /// `lzw:format=compress` does. Only such a format has to be named again for decoding.
  std::string codec = "auto";
  int level = default_level;  ///< min_level to max_level

  /// It is not part of the stream, so decoding needs it too.
  std::optional<Dictionary> dictionary{};

  /// If set, is given what the codec has to say of the first mebibyte of the data.
  std::function<void(std::string_view)> on_explanation{};

  CodecRegistry codecs{};
};

/// Both read `input` to its end, write as they go, and finish `output`.
COFFRET_API void encode(Source& input, Sink& output, const FilterOptions& options = {});
COFFRET_API void decode(Source& input, Sink& output, const FilterOptions& options = {});

}  // namespace coffret

// Decodes a block, segment by segment.
#pragma once

#include "lzw/dictionary.hpp"
#include "lzw/expander.hpp"
#include "lzw/presets.hpp"
#include "lzw/segment.hpp"

#include <coffret/plugin.hpp>

#include <cstddef>
#include <optional>

namespace coffret::lzw {

class BlockDecoder {
 public:
  /// The dictionary may be null.
  explicit BlockDecoder(const Dictionary* dictionary);
  BlockDecoder(const BlockDecoder&) = delete;
  BlockDecoder& operator=(const BlockDecoder&) = delete;

  /// Fills the output exactly, or throws.
  void decode(plugin::Input input, plugin::Output output);

 private:
  Expander& expander_for(const SegmentHeader& header);

  Presets single_bytes_;
  Expander plain_{single_bytes_};
  std::optional<Expander> primed_;
};

}  // namespace coffret::lzw

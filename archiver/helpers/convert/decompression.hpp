// Taking the compression off a whole archive. It is a step apart from reading the members, so that a stream is read
// to its end, where its checksum is.
#pragma once

#include "files/lookahead.hpp"

#include <memory>

namespace coffret::cli {

class Decompressed : public Lookahead {
 public:
  /// False if the bytes pass as they are.
  virtual bool is_compressed() const = 0;
};

/// `input` outlives the result.
std::unique_ptr<Decompressed> decompress(Lookahead& input);

}  // namespace coffret::cli

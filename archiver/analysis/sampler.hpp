// An even sample of a stream whose length is not known in advance.
#pragma once

#include <coffret/bytes.hpp>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace coffret::cli {

/// Keeps a few long pieces, since a codec needs room to find repeats. A stream within the budget is kept whole.
class Sampler {
 public:
  static constexpr std::size_t max_pieces = 16;

  explicit Sampler(std::size_t budget_bytes) : piece_bytes_{(budget_bytes + max_pieces - 1) / max_pieces} {}

  void add(ByteView bytes);

  /// The pieces end to end, in the stream's order.
  Bytes take();

 private:
  struct Piece {
    std::uint64_t number;
    Bytes bytes;
  };

  void consider_piece(std::uint64_t number);

  std::size_t piece_bytes_;
  std::uint64_t offset_bytes_ = 0;
  std::vector<Piece> pieces_;
};

}  // namespace coffret::cli

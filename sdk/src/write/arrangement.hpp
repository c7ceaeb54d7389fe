// Arrangement turns the content that a high level has gathered, in path order, into blocks. It decides which files
// share a block and in what order. The catalog stays in path order.
#pragma once

#include "base/buffer.hpp"
#include "codec/kind_tally.hpp"
#include "write/layout.hpp"

#include <cstdint>
#include <vector>

namespace coffret::write {

class SimilarFiles;

/// Files are put in clusters by kind, whole, since the parts of a file have much in common whatever their kinds. So do
/// some clusters, such as sources and what was compiled from them, and those are joined.
///
/// Within a cluster, a file that is much like an earlier one moves behind it. The rest keep their order, because
/// neighbours in a tree are alike too: sorting by name or by extension makes source code larger.
class Arrangement {
 public:
  struct Block {
    codec::KindTally tally{};
    std::vector<ByteView> parts{};  ///< of the gathered content

    /// Whether it is that content as it lies, so that nothing needs to be copied.
    bool is_whole(ByteView content) const;
    std::shared_ptr<Buffer> join() const;
  };

  struct Place {
    std::uint32_t block_row = 0;
    std::uint32_t offset_bytes = 0;
  };

  /// The plan outlives it.
  Arrangement(const codec::CodingPlan& plan, const Layout& layout) : plan_{&plan}, layout_{layout} {}

  /// Chunks come in the order in which they are gathered. Those of one file have the same `file`.
  void add_chunk(std::uint64_t file, codec::KindNumber kind, std::size_t size_bytes);

  /// `content` is all those chunks.
  std::vector<Block> arrange(ByteView content);

  /// After `arrange`: where the chunk at this offset of the content has gone.
  Place place_of(std::uint32_t offset_bytes) const;

 private:
  /// A small file, or a piece of a large one. It is never divided.
  struct Region {
    std::uint64_t file = 0;
    std::uint32_t offset_bytes = 0;
    codec::KindTally tally{};
    Place place{};
  };

  /// Regions of one file and one kind, end to end. They stay so, since filters rely on the distances within code.
  struct Unit {
    std::size_t first_region = 0;
    std::size_t region_count = 0;
    codec::KindNumber kind = 0;
    ByteView bytes{};
  };

  std::vector<Unit> find_units(ByteView content) const;
  std::vector<codec::KindNumber> join_kinds(const std::vector<Unit>& units, const SimilarFiles& similar) const;
  void cut_into_blocks(const std::vector<std::size_t>& cluster, ByteView content, std::vector<Block>& blocks);

  const codec::CodingPlan* plan_;
  Layout layout_;
  std::vector<Region> regions_;
  std::uint32_t gathered_bytes_ = 0;
};

}  // namespace coffret::write

// Reed-Solomon over one lane of shards, by ISA-L.
#pragma once

#include <coffret/bytes.hpp>

#include <cstdint>
#include <vector>

namespace coffret::recovery {

/// Each points to a whole shard.
using Shards = std::vector<std::uint8_t*>;

class ErasureCode {
 public:
  ErasureCode(std::uint32_t data_rows, std::uint32_t parity_rows, std::uint32_t shard_bytes);

  void encode(const Shards& data, const Shards& parity) const;

  /// Rebuilds the data in `lost_rows`. `parity` is null where it is lost, and at least as many are left.
  void rebuild(const Shards& data, const std::vector<std::uint32_t>& lost_rows, const Shards& parity) const;

 private:
  std::uint32_t data_rows_;
  std::uint32_t shard_bytes_;
  Bytes coefficients_;  // a row of `data_rows_` for each parity shard
  Bytes encoding_tables_;
};

}  // namespace coffret::recovery

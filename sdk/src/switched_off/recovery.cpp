// In place of the code that needs ISA-L. An archive that has recovery records is still read and tested.
#include "base/features.hpp"
#include "recovery/erasure_code.hpp"

namespace coffret::recovery {

ErasureCode::ErasureCode(std::uint32_t data_rows, std::uint32_t, std::uint32_t shard_bytes)
    : data_rows_{data_rows}, shard_bytes_{shard_bytes} {
  // Clang warns of private fields that nothing reads.
  static_cast<void>(data_rows_);
  static_cast<void>(shard_bytes_);
}

void ErasureCode::encode(const Shards&, const Shards&) const {
  throw recovery_feature.absence();
}

void ErasureCode::rebuild(const Shards&, const std::vector<std::uint32_t>&, const Shards&) const {
  throw recovery_feature.absence();
}

}  // namespace coffret::recovery

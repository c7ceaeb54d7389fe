#include "recovery/erasure_code.hpp"

#include "base/assert.hpp"

#include <isa-l/erasure_code.h>

#include <algorithm>

namespace coffret::recovery {
namespace {

Bytes tables_for(Bytes matrix, std::size_t columns) {
  constexpr std::size_t table_bytes = 32;

  Bytes tables(table_bytes * matrix.size());
  ec_init_tables(static_cast<int>(columns), static_cast<int>(matrix.size() / columns), matrix.data(), tables.data());
  return tables;
}

/// ISA-L only reads the tables and the lists, though it does not say so.
void multiply(const Bytes& tables, Shards inputs, Shards outputs, std::uint32_t shard_bytes) {
  ec_encode_data(static_cast<int>(shard_bytes), static_cast<int>(inputs.size()), static_cast<int>(outputs.size()),
                 const_cast<std::uint8_t*>(tables.data()), inputs.data(), outputs.data());
}

}  // namespace

ErasureCode::ErasureCode(std::uint32_t data_rows, std::uint32_t parity_rows, std::uint32_t shard_bytes)
    : data_rows_{data_rows}, shard_bytes_{shard_bytes} {
  // A Cauchy matrix: every square part of it has an inverse.
  for (std::uint32_t parity_row = 0; parity_row < parity_rows; ++parity_row) {
    for (std::uint32_t data_row = 0; data_row < data_rows; ++data_row) {
      coefficients_.push_back(gf_inv(static_cast<std::uint8_t>((data_rows + parity_row) ^ data_row)));
    }
  }
  encoding_tables_ = tables_for(coefficients_, data_rows);
}

void ErasureCode::encode(const Shards& data, const Shards& parity) const {
  COFFRET_ASSERT(data.size() == data_rows_ && parity.size() * data_rows_ == coefficients_.size());

  multiply(encoding_tables_, data, parity, shard_bytes_);
}

void ErasureCode::rebuild(const Shards& data, const std::vector<std::uint32_t>& lost_rows, const Shards& parity) const {
  COFFRET_ASSERT(lost_rows.size() + std::ranges::count(parity, nullptr) <= parity.size());

  Shards lost;
  for (const std::uint32_t row : lost_rows) {
    lost.push_back(data[row]);
    std::fill_n(data[row], shard_bytes_, 0);
  }

  // Less what the other shards put in, a parity shard is an equation in the lost ones alone.
  Bytes room(parity.size() * shard_bytes_);
  Shards of_the_others;
  for (std::size_t row = 0; row < parity.size(); ++row) {
    of_the_others.push_back(room.data() + row * shard_bytes_);
  }
  encode(data, of_the_others);

  Shards sums;
  Bytes equations;
  for (std::size_t row = 0; sums.size() < lost.size(); ++row) {
    if (parity[row] != nullptr) {
      std::uint8_t* const sum = sums.emplace_back(of_the_others[row]);
      std::transform(sum, sum + shard_bytes_, parity[row], sum, std::bit_xor<std::uint8_t>{});
      for (const std::uint32_t lost_row : lost_rows) {
        equations.push_back(coefficients_[row * data_rows_ + lost_row]);
      }
    }
  }

  Bytes inverse(equations.size());
  gf_invert_matrix(equations.data(), inverse.data(), static_cast<int>(lost.size()));
  multiply(tables_for(inverse, lost.size()), sums, lost, shard_bytes_);
}

}  // namespace coffret::recovery

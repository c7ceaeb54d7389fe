#pragma once

#include <coffret/error.hpp>
#include <coffret/io.hpp>

#include <algorithm>

namespace coffret::read {

/// For salvage from a failing disk: a sector that cannot be read is given as zeros, which the checksums then reject.
class ForgivingSource final : public RandomAccessSource {
 public:
  explicit ForgivingSource(const RandomAccessSource& source) : source_{source} {}

  std::uint64_t size() const override { return source_.size(); }

  void read_at(std::uint64_t offset, ByteSpan buffer) const override {
    if (try_read(offset, buffer)) {
      return;
    }

    while (!buffer.empty()) {
      const ByteSpan sector =
          buffer.first(std::min<std::uint64_t>(buffer.size(), sector_bytes - offset % sector_bytes));
      if (!try_read(offset, sector)) {
        std::fill(sector.begin(), sector.end(), 0);
      }
      buffer = buffer.subspan(sector.size());
      offset += sector.size();
    }
  }

 private:
  static constexpr std::uint64_t sector_bytes = 4096;

  bool try_read(std::uint64_t offset, ByteSpan buffer) const {
    try {
      source_.read_at(offset, buffer);
      return true;
    } catch (const Error& error) {
      if (error.code() != ErrorCode::system) {
        throw;
      }
      return false;
    }
  }

  const RandomAccessSource& source_;
};

}  // namespace coffret::read

// XXH3, unseeded, with the fastest code that the CPU has.
#pragma once

#include <coffret/bytes.hpp>

#include <cstdint>
#include <memory>

struct XXH3_state_s;

namespace coffret::format {

struct Digest {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  bool operator==(const Digest&) const = default;
};

std::uint64_t checksum(ByteView bytes);
Digest digest(ByteView bytes);

/// The `checksum` of bytes that come in parts.
class RunningChecksum {
 public:
  RunningChecksum();

  void add(ByteView bytes);
  std::uint64_t value() const;

 private:
  std::shared_ptr<XXH3_state_s> state_;
};

}  // namespace coffret::format

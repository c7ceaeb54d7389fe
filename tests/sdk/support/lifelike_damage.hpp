// The ways in which disks, transfers and people damage a file, drawn from a seed.
#pragma once

#include <coffret/bytes.hpp>

#include <random>
#include <string>
#include <vector>

namespace coffret::test {

enum class Mishap { zeroed, deleted, inserted, repeated, moved, lost_head, lost_tail };

inline constexpr Mishap all_mishaps[]{Mishap::zeroed, Mishap::deleted,   Mishap::inserted, Mishap::repeated,
                                      Mishap::moved,  Mishap::lost_head, Mishap::lost_tail};

struct Damage {
  Bytes bytes;
  std::string story{};  ///< for the message of a failure

  std::size_t mishap_count = 0;
  std::size_t touched_bytes = 0;  ///< the lengths of their ranges, added up

  /// Applies one more. Its range has up to `max_bytes`, and often starts or ends at a frame header, even an inner one.
  void suffer(Mishap mishap, std::size_t max_bytes, std::mt19937_64& random);
};

}  // namespace coffret::test

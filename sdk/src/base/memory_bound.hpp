// MemoryBound is how much memory a reader or a writer may take for blocks and their codecs.
#pragma once

#include <coffret/error.hpp>

#include <cstdint>
#include <string_view>

namespace coffret {

class MemoryBound {
 public:
  /// With 0, both figures follow from the memory that the process may use.
  explicit MemoryBound(std::uint64_t given_bytes = 0);

  /// Fewer threads work, and fewer blocks are kept, rather than pass this.
  std::uint64_t bytes() const { return bytes_; }

  /// What needs more than this by itself is refused.
  std::uint64_t limit_bytes() const { return limit_bytes_; }

  /// `subject` is "block 3 needs", or the like.
  Error refusal(std::string_view subject, std::uint64_t needed_bytes) const;

  static bool is_refusal(const Error& error) { return error.remedy().action == Remedy::raise_memory_limit; }

 private:
  std::uint64_t bytes_;
  std::uint64_t limit_bytes_;
  bool is_given_;
};

}  // namespace coffret

// Memory straight from the system, for the checks of a plugin, and the one setting of the heap that matters to a mount.
#pragma once

#include <coffret/bytes.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>

namespace coffret::cli::os {

std::size_t page_bytes();

/// Whole pages of zeros, which start out readable and writable.
class Pages {
 public:
  /// What an isolated job (isolation.hpp) writes to shared pages, its parent can read.
  enum class Sharing { own, shared };
  enum class Access { none, read };

  Pages(std::size_t size_bytes, Sharing sharing);
  Pages(const Pages&) = delete;
  Pages& operator=(const Pages&) = delete;
  ~Pages();

  ByteSpan bytes() const { return bytes_; }

  /// Any other access to these pages, which lie within a Pages, faults from now on.
  static void protect(ByteSpan pages, Access access);

 private:
  ByteSpan bytes_;
};

/// Does the work, and tells by how many bytes it raised this process's resident memory at most. Empty if the system
/// does not tell, or a sanitizer's own memory would be counted.
std::optional<std::uint64_t> measure_memory(const std::function<void()>& work);

/// Makes all threads allocate from one heap, where the C library would give each its own.
void share_one_heap();

}  // namespace coffret::cli::os

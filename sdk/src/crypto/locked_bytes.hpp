// Memory for keys, which must reach neither swap nor a core dump.
#pragma once

#include <cstdint>
#include <memory>

namespace coffret::crypto {

/// Zeros at first. Its pages are locked in memory where the system allows, also in a child after `fork`, and are left
/// out of core dumps. Copies share the bytes, which are wiped with the last of them.
class LockedBytes {
 public:
  explicit LockedBytes(std::size_t size_bytes);

  std::uint8_t* data() { return bytes_.get(); }
  const std::uint8_t* data() const { return bytes_.get(); }
  std::size_t size() const { return size_bytes_; }

 private:
  std::shared_ptr<std::uint8_t> bytes_;
  std::size_t size_bytes_;
};

}  // namespace coffret::crypto

#include "crypto/locked_bytes.hpp"

#include "crypto/sodium.hpp"
#include "os/process.hpp"

#include <map>
#include <mutex>
#include <new>

namespace coffret::crypto {
namespace {

/// A child inherits the memory of its parent, but not the locks on it. This list lets it lock the same bytes again.
class LockedRegions {
 public:
  /// Never destroyed, since a key may belong to an object of static storage.
  static LockedRegions& all() {
    static auto* const regions = new LockedRegions;
    return *regions;
  }

  void add(void* start, std::size_t size_bytes) {
    const std::scoped_lock lock{mutex_};
    sizes_.emplace(start, size_bytes);
  }

  void remove(void* start) {
    const std::scoped_lock lock{mutex_};
    sizes_.erase(start);
  }

 private:
  LockedRegions() {
    os::on_fork([] { all().mutex_.lock(); }, [] { all().mutex_.unlock(); }, [] { all().lock_in_child(); });
  }

  void lock_in_child() {
    for (const auto& [start, size_bytes] : sizes_) {
      sodium_mlock(start, size_bytes);
    }
    mutex_.unlock();
  }

  std::mutex mutex_;
  std::map<void*, std::size_t> sizes_;
};

void release_locked_bytes(std::uint8_t* bytes) {
  LockedRegions::all().remove(bytes);
  sodium_free(bytes);
}

}  // namespace

LockedBytes::LockedBytes(std::size_t size_bytes) : size_bytes_{size_bytes} {
  start_sodium();
  LockedRegions& regions = LockedRegions::all();

  // It goes on without the lock if the system allows none.
  void* const bytes = sodium_malloc(size_bytes);
  if (bytes == nullptr) {
    throw std::bad_alloc{};
  }

  bytes_.reset(static_cast<std::uint8_t*>(bytes), release_locked_bytes);
  sodium_memzero(bytes, size_bytes);
  regions.add(bytes, size_bytes);
}

}  // namespace coffret::crypto

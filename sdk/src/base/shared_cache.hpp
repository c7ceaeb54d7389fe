// SharedCache keeps the most recently used values, up to a total weight, for several threads. Threads that want the
// same missing value wait while one of them loads it. Failures are not kept. The newest value stays whatever it weighs.
#pragma once

#include <atomic>
#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <unordered_map>

namespace coffret {

template <class Value>
class SharedCache {
 public:
  using Pointer = std::shared_ptr<const Value>;

  struct Loaded {
    Value value;
    std::uint64_t weight;
  };

  explicit SharedCache(std::uint64_t max_weight) : max_weight_{max_weight} {}

  /// `load` returns a Loaded.
  template <class Load>
  Pointer get(std::uint64_t key, Load&& load) {
    const std::shared_ptr<Slot> slot = touch(key);
    const std::scoped_lock loading{slot->mutex};
    if (!slot->value) {
      Loaded loaded = load();
      slot->value = std::make_shared<const Value>(std::move(loaded.value));
      charge(*slot, loaded.weight);
    }
    return slot->value;
  }

  void set_max_weight(std::uint64_t weight) { max_weight_ = weight; }

 private:
  struct Slot {
    std::mutex mutex;  // guards `value`; the cache's mutex guards the rest
    Pointer value;
    std::uint64_t key = 0;
    std::uint64_t weight = 0;
    bool evicted = false;
  };
  using Slots = std::list<std::shared_ptr<Slot>>;

  std::shared_ptr<Slot> touch(std::uint64_t key) {
    const std::scoped_lock lock{mutex_};
    if (const auto known = positions_.find(key); known != positions_.end()) {
      by_recency_.splice(by_recency_.begin(), by_recency_, known->second);
    } else {
      by_recency_.push_front(std::make_shared<Slot>());
      by_recency_.front()->key = key;
      positions_.emplace(key, by_recency_.begin());
    }
    return by_recency_.front();
  }

  void charge(Slot& slot, std::uint64_t weight) {
    const std::scoped_lock lock{mutex_};
    if (!slot.evicted) {
      slot.weight = weight;
      total_weight_ += weight;
    }

    while (total_weight_ > max_weight_ && by_recency_.size() > 1) {
      Slot& oldest = *by_recency_.back();
      oldest.evicted = true;
      total_weight_ -= oldest.weight;
      positions_.erase(oldest.key);
      by_recency_.pop_back();
    }
  }

  std::atomic<std::uint64_t> max_weight_;
  std::uint64_t total_weight_ = 0;
  std::mutex mutex_;
  Slots by_recency_;
  std::unordered_map<std::uint64_t, typename Slots::iterator> positions_;
};

}  // namespace coffret

// WorkEstimate guesses, from the time that has passed, how far a long task has come. A codec tells nothing until its
// block is done, and a large block takes many seconds.
#pragma once

#include <atomic>
#include <chrono>

namespace coffret {

/// One thread starts it, and any thread asks.
class WorkEstimate {
 public:
  using Clock = std::chrono::steady_clock;
  using Duration = std::chrono::duration<double>;

  /// How often a thread that waits for such a task reports progress.
  static constexpr std::chrono::milliseconds tick{100};

  void start(Duration expected) {
    started_ = Clock::now();
    expected_ = expected;
    has_started_.store(true, std::memory_order_release);
  }

  /// From 0 to below 1. It rises evenly at first, and then ever more slowly, so it still moves when the task is late.
  double share_done() const {
    if (!has_started_.load(std::memory_order_acquire) || expected_.count() <= 0) {
      return 0;
    }

    constexpr double even_share = 0.7;
    constexpr double rest = 1 - even_share;
    const double share = (Clock::now() - started_) / expected_;
    return share <= even_share ? share : 1 - rest * rest / (share - even_share + rest);
  }

 private:
  std::atomic<bool> has_started_{false};
  Clock::time_point started_;
  Duration expected_{};
};

}  // namespace coffret

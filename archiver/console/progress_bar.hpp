// The bar that shows, on the status line, how far a long job has come.
#pragma once

#include <coffret/observer.hpp>

#include <atomic>
#include <cstdint>
#include <deque>
#include <string_view>

namespace coffret::cli {

class ProgressBar {
 public:
  /// Cheap unless it is time to draw.
  void update(Progress progress);

  /// Until the line is cleared. `text` is ASCII.
  static void show_text(std::string_view text);

  /// For a job that does not know its own total. Safe on any thread.
  void expect_content(std::uint64_t bytes) { expected_bytes_ = bytes; }

 private:
  struct Sample {
    double seconds;
    std::uint64_t bytes;
  };

  /// Over the last few seconds; 0 if it is too early to tell.
  double bytes_per_second() const;

  std::atomic<std::uint64_t> expected_bytes_{0};
  std::deque<Sample> samples_;
  bool is_drawing_ = false;
};

}  // namespace coffret::cli

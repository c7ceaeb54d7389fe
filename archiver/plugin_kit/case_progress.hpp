// How far a checking process has come, kept where its parent can still read it after a crash.
#pragma once

#include <cstdint>
#include <mutex>
#include <string>
#include <string_view>

namespace coffret::cli {

class CaseProgress {
 public:
  CaseProgress();
  CaseProgress(const CaseProgress&) = delete;
  CaseProgress& operator=(const CaseProgress&) = delete;
  ~CaseProgress();

  /// For the child, which ends if the case takes longer than this. 0 sets no limit.
  void start_case(std::uint64_t seed, unsigned limit_seconds);

  /// For any thread of the child: what it is about to ask of the plugin, such as "encoding 5 bytes".
  void note(std::string_view step);

  std::uint64_t seed() const;
  std::string step() const;
  bool has_timed_out() const;

 private:
  struct Shared;
  Shared* shared_;
  std::mutex mutex_;
};

}  // namespace coffret::cli

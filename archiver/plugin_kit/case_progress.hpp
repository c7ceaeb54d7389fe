// A record of which case and step a plugin's check has reached. The check runs in a process of its own, and this lies
// in shared memory, so that the parent can read it after a crash.
#pragma once

#include "os/memory.hpp"

#include <cstdint>
#include <mutex>
#include <string>
#include <string_view>

namespace coffret::cli {

class CaseProgress {
 public:
  CaseProgress();

  /// For the child, which ends if the case takes longer than this. 0 sets no limit.
  void start_case(std::uint64_t seed, unsigned limit_seconds);

  /// For any thread of the child: what it is about to ask of the plugin, such as "encoding 5 bytes".
  void note(std::string_view step);

  std::uint64_t seed() const;
  std::string step() const;

 private:
  struct Shared;

  os::Pages pages_;
  Shared* shared_;
  std::mutex mutex_;
};

}  // namespace coffret::cli

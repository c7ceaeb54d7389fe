// A probe is a child process that does something risky step by step, and answers after each step, so that its parent
// learns which step it does not survive. Both sides are here.
#pragma once

#include "os/descriptor.hpp"

#include <chrono>
#include <filesystem>
#include <optional>
#include <span>
#include <string>

namespace coffret::os {

/// The parent's side. The child has no standard streams, and is ended with this object.
class Probe {
 public:
  enum class Event { answer, end, timeout };

  /// Safe in a process with threads. A program that cannot be started gives an `end` at once.
  Probe(const std::filesystem::path& program, std::span<const std::filesystem::path> arguments);
  Probe(const Probe&) = delete;
  Probe& operator=(const Probe&) = delete;
  ~Probe() { stop(); }

  Event wait(std::chrono::milliseconds time_limit);

  /// For after an `end`: the system's words for the crash, if it was one.
  std::optional<std::string> crash();

 private:
  int stop();

  Descriptor answers_;
  int process_ = 0;
};

// The child's side, which is linked into that program only.

/// Makes sure that this process does not outlive its parent, and leaves no core dump.
void become_probe();

/// Ends this process if the parent is gone.
void answer_parent();

}  // namespace coffret::os

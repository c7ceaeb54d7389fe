// The report of a conversion. It tells the user what could not be kept, and decides whether damage ends the job.
#pragma once

#include <coffret/observer.hpp>

#include "console/console.hpp"
#include "parsing/arguments.hpp"

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace coffret::cli {

class ConversionReport {
 public:
  /// `input_name` is printable.
  ConversionReport(Console& console, std::string input_name, bool salvages);

  bool salvages() const { return salvages_; }

  /// For the SDK. Its problems go to `unreadable`.
  const Observer& observer() const { return observer_; }

  /// An entry, or a part of one, that the output does not have. It is named, and the status is 1.
  void lost(std::string_view path, const std::string& what);

  /// A change that the output's format calls for. Each kind gets one line in the end, and the status stays 0.
  void adapted(std::string_view path, std::string_view how);

  /// Ends the job by throwing, unless the error is damage and the job is to salvage. `path` may be empty.
  void unreadable(std::string_view path, const Error& error);

  /// Runs `action`. What it throws starts with the input's name, and only once, unless it is about the command line.
  template <class Action>
  auto naming_input(Action&& action) const {
    try {
      return action();
    } catch (const UsageError&) {
      throw;
    } catch (const Error& error) {
      throw named_once(error);
    }
  }

  void say_adaptations();

 private:
  Error named_once(const Error& error) const;

  struct Adaptation {
    std::string how;
    std::string first_path;
    std::uint64_t count = 0;
  };

  Console& console_;
  std::string input_name_;
  bool salvages_;
  Observer observer_;
  std::vector<Adaptation> adaptations_;
};

}  // namespace coffret::cli

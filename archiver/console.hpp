// The program's two outputs, and the exit status that follows from what it has reported.
#pragma once

#include <coffret/error.hpp>
#include <coffret/io.hpp>
#include <coffret/observer.hpp>

#include <string>
#include <string_view>

namespace coffret::cli {

enum class ExitStatus { done = 0, incomplete = 1, usage = 2, damaged = 3, needs_something = 4, system_failed = 5 };

/// If nobody reads it any more, the text is lost and the job goes on.
void write_to_standard_error(std::string_view text);

class Console {
 public:
  Console();

  /// To standard output, buffered.
  void print(std::string_view data);
  void flush();

  /// To standard error, after "coffret: ".
  void say(std::string_view message);

  /// Says what ended the command.
  void fail(const Error& error);

  /// Says what went wrong with one thing, while the command goes on. `subject` is printable.
  void problem(std::string_view subject, const Error& error);

  /// Leads the SDK's reports here, and lets a signal cancel its work. `archive_name` is printable.
  Observer observer(std::string archive_name);

  /// The gravest so far.
  ExitStatus status() const { return status_; }

 private:
  DescriptorSink output_;
  std::string pending_;
  ExitStatus status_ = ExitStatus::done;
};

}  // namespace coffret::cli

// The one object through which a command talks to the user. It owns standard output and standard error, and works out
// the exit status from the errors that it has shown.
#pragma once

#include <coffret/error.hpp>
#include <coffret/io.hpp>
#include <coffret/observer.hpp>

#include "console/progress_bar.hpp"
#include "console/status_line.hpp"

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace coffret::cli {

enum class ExitStatus { done = 0, incomplete = 1, usage = 2, damaged = 3, needs_something = 4, system_failed = 5 };

enum class Verbosity { quiet, normal, verbose };

/// What a job comes to.
struct JobTotals {
  std::uint64_t entries = 0;
  std::uint64_t content_bytes = 0;
  std::uint64_t archive_bytes = 0;  ///< 0 leaves it and the ratio out
};

/// Puts the lines right after the first of the message.
Error with_suggestion(const Error& error, const std::string& lines);

class Console {
 public:
  /// Gives further lines for the message of an error. `path` is what it is about, if that is known.
  using Adviser = std::function<std::string(const Error& error, const std::string& path)>;

  Console();

  /// It comes before `observer`.
  void set_verbosity(Verbosity verbosity) { verbosity_ = verbosity; }

  /// Gives the adviser that it replaces. An adviser may read the archive; what the SDK reports meanwhile is dropped.
  Adviser exchange_adviser(Adviser adviser) { return std::exchange(adviser_, std::move(adviser)); }

  /// Says that standard output carries an archive or contents, so that -v prints to standard error.
  void reserve_output() { is_output_reserved_ = true; }

  /// Says that people may read what standard output gets, in a pager perhaps, which no bar should draw over.
  void expect_readers();

  /// To standard output, buffered.
  void print(std::string_view data);
  void flush();

  /// To standard error, after "coffret: ".
  void say(std::string_view message);

  /// The same, unless -q is given.
  void note(std::string_view message);

  /// A note that ends the job. On a terminal, the time that it took follows.
  void conclude(std::string_view message);

  /// The same, only on a terminal. `subject` is printable.
  void sum_up(std::string_view message);
  void sum_up(std::string_view subject, const JobTotals& totals);

  /// Says what ended the command, or went wrong with the archive as a whole.
  void fail(const Error& error);

  /// Says what went wrong with one thing, while the command goes on. `subject` is printable.
  void problem(std::string_view subject, const Error& error);

  /// The same for an input that is left out, which the error names.
  void skip(const Error& error) { problem("skipped", with_advice(error, "")); }

  /// Leads only the SDK's notices and warnings here.
  Observer notice_observer();

  /// Leads all of the SDK's reports here, with a progress bar on a terminal and each path for -v, and lets a signal
  /// cancel its work. `archive_name` is printable.
  Observer observer(std::string archive_name);

  bool shows_progress() const { return can_show_progress_ && verbosity_ != Verbosity::quiet; }
  void show_progress(const Progress& progress);

  /// Gives the bar the total that a writer does not know. Safe on any thread.
  void expect_content(std::uint64_t bytes) { bar_.expect_content(bytes); }

  /// In place of the bar, names a step whose length nobody knows. `step` is ASCII.
  void show_step(std::string_view step) const;

  /// The globs that the SDK has found to leave nothing out.
  const std::vector<std::string>& unused_excludes() const { return unused_excludes_; }

  /// The gravest so far.
  ExitStatus status() const { return status_; }
  bool has_reported_damage() const { return has_reported_damage_; }

 private:
  void record(ExitStatus status);
  Error with_advice(const Error& error, const std::string& path);
  void print_path(const std::string& path);

  DescriptorSink output_;
  bool is_output_terminal_;
  bool is_output_pipe_;
  bool is_output_reserved_ = false;
  std::string pending_;
  ExitStatus status_ = ExitStatus::done;
  bool has_reported_damage_ = false;

  Verbosity verbosity_ = Verbosity::normal;
  bool can_show_progress_;
  ProgressBar bar_;

  Adviser adviser_;
  unsigned advice_count_ = 0;
  bool is_advising_ = false;

  std::vector<std::string> unused_excludes_;
};

}  // namespace coffret::cli

// The last line of the terminal on standard error, which is redrawn in place. There is one for the whole process, and
// only the main thread uses it.
#pragma once

#include <chrono>
#include <string_view>

namespace coffret::cli {

/// Clears the status line first. If nobody reads standard error any more, the text is lost and the job goes on.
void write_to_standard_error(std::string_view text);

/// `text` is narrower than the terminal.
void show_status_line(std::string_view text);
void clear_status_line();
bool is_status_line_shown();

/// Lives while the user is asked something: the line is cleared, and the wait is not counted as work.
class Question {
 public:
  Question();
  Question(const Question&) = delete;
  Question& operator=(const Question&) = delete;
  ~Question();

 private:
  std::chrono::steady_clock::time_point asked_;
};

/// Since the program started, without its questions.
double working_seconds();

}  // namespace coffret::cli

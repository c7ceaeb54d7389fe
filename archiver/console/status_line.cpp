#include "console/status_line.hpp"

#include <fmt/core.h>

#include <csignal>
#include <cstdio>
#include <utility>

namespace coffret::cli {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::string_view erase_to_end_of_line = "\x1b[K";

bool has_status_line = false;
Clock::time_point start_of_work = Clock::now();

void write_despite_closed_pipe(std::string_view text) {
  const auto usual_action = std::signal(SIGPIPE, SIG_IGN);
  std::fwrite(text.data(), 1, text.size(), stderr);
  std::signal(SIGPIPE, usual_action);
}

}  // namespace

void write_to_standard_error(std::string_view text) {
  clear_status_line();
  write_despite_closed_pipe(text);
}

void show_status_line(std::string_view text) {
  write_despite_closed_pipe(fmt::format("\r{}{}", text, erase_to_end_of_line));
  has_status_line = true;
}

void clear_status_line() {
  if (std::exchange(has_status_line, false)) {
    write_despite_closed_pipe(fmt::format("\r{}", erase_to_end_of_line));
  }
}

bool is_status_line_shown() {
  return has_status_line;
}

Question::Question() : asked_{Clock::now()} {
  clear_status_line();
}

Question::~Question() {
  start_of_work += Clock::now() - asked_;
}

double working_seconds() {
  return std::chrono::duration<double>{Clock::now() - start_of_work}.count();
}

}  // namespace coffret::cli

#include "console/status_line.hpp"

#include "os/streams.hpp"

#include <fmt/core.h>

#include <utility>

namespace coffret::cli {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::string_view erase_to_end_of_line = "\x1b[K";

bool has_status_line = false;
Clock::time_point start_of_work = Clock::now();

}  // namespace

void write_to_standard_error(std::string_view text) {
  clear_status_line();
  os::write_standard_error(text);
}

void show_status_line(std::string_view text) {
  os::write_standard_error(fmt::format("\r{}{}", text, erase_to_end_of_line));
  has_status_line = true;
}

void clear_status_line() {
  if (std::exchange(has_status_line, false)) {
    os::write_standard_error(fmt::format("\r{}", erase_to_end_of_line));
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

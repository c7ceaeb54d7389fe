#include "os/calendar.hpp"

namespace coffret::cli::os {

std::optional<std::tm> local_time(std::int64_t seconds) {
  const std::time_t time = seconds;
  std::tm parts{};
  return localtime_r(&time, &parts) != nullptr ? std::optional{parts} : std::nullopt;
}

std::optional<std::int64_t> parse_utc_time(const std::string& text) {
  std::tm parts{};
  return strptime(text.c_str(), "%Y-%m-%dT%H:%M:%S", &parts) != nullptr ? std::optional<std::int64_t>{timegm(&parts)}
                                                                        : std::nullopt;
}

}  // namespace coffret::cli::os

#include "format/limits.hpp"

#include <coffret/error.hpp>

#include <fmt/core.h>

namespace coffret::format {

void check_limit(std::uint64_t value, std::uint64_t limit, std::string_view what) {
  if (value > limit) {
    throw Error{ErrorCode::limit_exceeded, fmt::format("{} is {}, above the limit of {}", what, value, limit)};
  }
}

}  // namespace coffret::format

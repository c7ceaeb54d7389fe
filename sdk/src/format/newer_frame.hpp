#pragma once

#include <coffret/error.hpp>

#include <string>

namespace coffret::format {

/// A frame whose type or flags only a later release understands. It ends the job, and not just one entry.
class NewerFrame : public Error {
 public:
  explicit NewerFrame(const std::string& subject) : Error{ErrorCode::unsupported, subject + " needs a newer Coffret"} {}
};

}  // namespace coffret::format

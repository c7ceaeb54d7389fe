// The error for a frame whose type or flags only a later release understands. It has a type of its own because it ends
// the job, where other errors cost one entry.
#pragma once

#include <coffret/error.hpp>

#include <string>

namespace coffret::format {

class NewerFrame : public Error {
 public:
  explicit NewerFrame(const std::string& subject) : Error{ErrorCode::unsupported, subject + " needs a newer Coffret"} {}
};

}  // namespace coffret::format

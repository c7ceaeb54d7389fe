// Exceptions become statuses on their way out to C, and the statuses of callbacks become exceptions on their way in.
#pragma once

#include <coffret/coffret.h>
#include <coffret/error.hpp>

namespace coffret::c_api {

/// Throws unless the status is COFFRET_OK. What it throws is no Error, so the SDK lets it through.
void check_callback(coffret_status status, const char* name);

/// For a catch block: keeps the message of the current exception for coffret_last_error, and gives its status.
coffret_status record_failure();

/// While it lives, coffret_last_remedy gives the remedy for the message that a callback is being told.
class RemedyScope {
 public:
  explicit RemedyScope(Remedy remedy);
  ~RemedyScope();
  RemedyScope(const RemedyScope&) = delete;
  RemedyScope& operator=(const RemedyScope&) = delete;

 private:
  Remedy outer_;
};

template <class Work>
coffret_status guarded(Work&& work) {
  try {
    work();
    return COFFRET_OK;
  } catch (...) {
    return record_failure();
  }
}

}  // namespace coffret::c_api

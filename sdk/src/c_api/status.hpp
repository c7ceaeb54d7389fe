// Exceptions become statuses on their way out to C, and the statuses of callbacks become exceptions on their way in.
#pragma once

#include <coffret/coffret.h>

namespace coffret::c_api {

/// Throws unless the status is COFFRET_OK. What it throws is no Error, so the SDK lets it pass.
void check_callback(coffret_status status, const char* name);

/// For a catch block: keeps the message of the current exception for coffret_last_error, and gives its status.
coffret_status record_failure();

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

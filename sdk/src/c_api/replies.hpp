// Running a C function's work, and passing its result through the caller's pointer.
#pragma once

#include <coffret/coffret.h>

#include "c_api/arguments.hpp"
#include "c_api/status.hpp"

namespace coffret::c_api {

/// Runs `make`, which returns a unique_ptr, and passes what that holds to the caller.
template <class Result, class Make>
coffret_status hand_over(Result** result, Make&& make) {
  return guarded([&] {
    *required(result, "the pointer for the result") = nullptr;
    *result = make().release();
  });
}

/// Runs `count`, and passes its result to the caller, or 0 if it fails.
template <class Size, class Count>
coffret_status give_size(Size* size, Count&& count) {
  return guarded([&] {
    *required(size, "the pointer for the size") = 0;
    *size = count();
  });
}

void check_summary(const coffret_summary* summary);
void fill_summary(coffret_summary* summary, coffret_summary values);

/// Runs `work`, which returns a summary, once it is clear that the caller's struct can take it.
template <class Work>
coffret_status summarize(coffret_summary* summary, Work&& work) {
  return guarded([&] {
    check_summary(summary);
    fill_summary(summary, work());
  });
}

}  // namespace coffret::c_api

// Adds to an error the name of what was being worked on, so that inner code need not know it.
#pragma once

#include <coffret/error.hpp>

#include <new>
#include <string_view>

namespace coffret {

/// Runs `action`, and puts `context`, unless it is empty, in front of the message of any Error.
template <class Action>
decltype(auto) with_context(std::string_view context, Action&& action) {
  try {
    return action();
  } catch (const Error& error) {
    // An observer may have thrown it with that name already.
    if (context.empty() || std::string_view{error.what()}.starts_with(std::string{context} + ": ")) {
      throw;
    }
    throw error.within(context);
  } catch (const std::bad_alloc&) {
    const Error error{ErrorCode::system, "out of memory"};
    throw context.empty() ? error : error.within(context);
  }
}

}  // namespace coffret

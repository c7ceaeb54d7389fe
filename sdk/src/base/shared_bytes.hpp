// SharedBytes is a view that keeps its bytes alive, so that they can pass between threads without a copy.
#pragma once

#include <coffret/bytes.hpp>

#include <memory>

namespace coffret {

/// Nobody changes the bytes while they are shared.
struct SharedBytes {
  ByteView view;
  std::shared_ptr<const void> owner;

  static SharedBytes of(Bytes bytes) {
    const auto owner = std::make_shared<const Bytes>(std::move(bytes));
    return {*owner, owner};
  }

  static SharedBytes copy_of(ByteView bytes) { return of({bytes.begin(), bytes.end()}); }
};

}  // namespace coffret

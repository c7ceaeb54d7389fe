// The one place that includes libsodium, and makes sure that it is started.
#pragma once

#include <coffret/error.hpp>

#include <sodium.h>

namespace coffret::crypto {

/// Comes before any other call of libsodium, which picks its vector code here.
inline void start_sodium() {
  if (sodium_init() < 0) {
    throw Error{ErrorCode::system, "libsodium cannot start"};
  }
}

template <class Array>
Array random_array() {
  start_sodium();

  Array bytes{};
  randombytes_buf(bytes.data(), bytes.size());
  return bytes;
}

}  // namespace coffret::crypto

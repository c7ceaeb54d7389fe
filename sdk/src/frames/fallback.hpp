// A second source of an archive's bytes, to which a reader turns for a frame that is damaged. salvage/ supplies it.
#pragma once

#include <coffret/error.hpp>
#include <coffret/io.hpp>

#include <functional>

namespace coffret::frames {

/// Safe to use from several threads.
class Fallback {
 public:
  virtual ~Fallback() = default;

  /// After `damage` has been met, calls `read` with the second source. Returns false if that meets damage too.
  virtual bool read_again(const Error& damage, const std::function<void(const RandomAccessSource&)>& read) = 0;
};

}  // namespace coffret::frames

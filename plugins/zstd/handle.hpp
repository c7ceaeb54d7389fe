// Ownership of libzstd's objects.
#pragma once

#include <zstd.h>

#include <memory>
#include <new>

namespace coffret::zstd {

struct Free {
  void operator()(ZSTD_CCtx* context) const { ZSTD_freeCCtx(context); }
  void operator()(ZSTD_DCtx* context) const { ZSTD_freeDCtx(context); }
  void operator()(ZSTD_CDict* digest) const { ZSTD_freeCDict(digest); }
  void operator()(ZSTD_DDict* digest) const { ZSTD_freeDDict(digest); }
};

template <class Object>
using Handle = std::unique_ptr<Object, Free>;

/// Takes the result of a ZSTD_create function, which is null when memory has run out.
template <class Object>
Handle<Object> own(Object* created) {
  if (created == nullptr) {
    throw std::bad_alloc{};
  }
  return Handle<Object>{created};
}

}  // namespace coffret::zstd

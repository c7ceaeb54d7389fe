// What lies behind the opaque handles that several files use.
#pragma once

#include <coffret/coffret.h>
#include <coffret/codec_registry.hpp>
#include <coffret/reader.hpp>

#include "c_api/arguments.hpp"

#include <atomic>
#include <memory>
#include <optional>
#include <utility>

struct coffret_cancel {
  std::atomic<bool> is_requested = false;
};

struct coffret_codecs {
  coffret::CodecRegistry registry;
};

struct coffret_dictionary {
  coffret::Dictionary dictionary;
};

struct coffret_reader {
  std::shared_ptr<void> input;  // that the reader refers to, if it is ours to keep
  coffret::Reader reader;
};

namespace coffret::c_api {

template <class Handle, class... Members>
std::unique_ptr<Handle> make_handle(Members&&... members) {
  return std::make_unique<Handle>(Handle{std::forward<Members>(members)...});
}

inline const Reader& reader_of(const coffret_reader* handle) {
  return required(handle, "the reader")->reader;
}

inline CodecRegistry registry_of(const coffret_codecs* codecs) {
  return codecs == nullptr ? CodecRegistry{} : codecs->registry;
}

inline std::optional<Dictionary> dictionary_of(const coffret_dictionary* handle) {
  return handle == nullptr ? std::nullopt : std::optional{handle->dictionary};
}

}  // namespace coffret::c_api

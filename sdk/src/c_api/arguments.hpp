// Checking what a C caller passes.
#pragma once

#include <coffret/coffret.h>
#include <coffret/bytes.hpp>
#include <coffret/encryption.hpp>
#include <coffret/error.hpp>

#include <optional>
#include <string>
#include <vector>

namespace coffret::c_api {

[[noreturn]] void refuse_null(const char* name);

template <class Pointer>
Pointer required(Pointer pointer, const char* name) {
  if (pointer == nullptr) {
    refuse_null(name);
  }
  return pointer;
}

/// `data` may be null if `size` is 0.
ByteView bytes_at(const void* data, std::size_t size, const char* name);

std::string text_or_empty(const char* text);
std::optional<std::string> optional_text(const char* text);

/// The passphrase, which may be null, is copied straight into a place that is wiped.
template <class Options>
SelfWiping<Options> with_passphrase(const Options& options, const char* passphrase) {
  SelfWiping<Options> complete{options};
  if (passphrase != nullptr) {
    complete.passphrase.emplace(passphrase);
  }
  return complete;
}

/// The items of a list that ends with a null pointer. A null list has none.
template <class Item, class Pointer>
std::vector<Item> items_of(const Pointer* list) {
  std::vector<Item> items;
  for (; list != nullptr && *list != nullptr; ++list) {
    items.emplace_back(*list);
  }
  return items;
}

/// Leaves the default in place if the caller gave 0.
template <class Option, class Given>
void set_if_given(Option& option, Given given) {
  if (given != Given{}) {
    option = given;
  }
}

/// Throws ErrorCode::unsupported for any flag but the known ones.
void check_flags(std::uint32_t flags, std::uint32_t known);

/// The `struct_size` that starts a struct of the caller. Throws if that was never set.
std::size_t stated_size(const void* given, const char* name);

void copy_sized(const void* given, void* copy, std::size_t copy_bytes, const char* name);

/// The caller's struct as this release has it: fields that an older caller lacks are 0, as are all of a null one.
template <class Struct>
Struct sized_copy(const Struct* given, const char* name) {
  Struct copy{};
  if (given != nullptr) {
    copy_sized(given, &copy, sizeof copy, name);
  }
  return copy;
}

}  // namespace coffret::c_api

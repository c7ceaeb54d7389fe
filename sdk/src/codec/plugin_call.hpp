// Calls into a plugin's C functions. A failed status becomes an Error, and no exception crosses the plugin.
#pragma once

#include <coffret/plugin.h>
#include <coffret/codec.hpp>

#include <exception>
#include <functional>

namespace coffret::codec {

[[noreturn]] void throw_plugin_failure(const Codec& codec, coffret_plugin_status status,
                                       const coffret_plugin_message& message);

/// Calls `function` with `arguments` and a message buffer, and throws if it fails.
template <class Function, class... Arguments>
void call_plugin(const Codec& codec, Function function, Arguments... arguments) {
  coffret_plugin_message message;
  message.text[0] = '\0';

  if (const coffret_plugin_status status = function(arguments..., &message); status != COFFRET_PLUGIN_OK) {
    throw_plugin_failure(codec, status, message);
  }
}

/// Calls `function` with `arguments`, a sink that leads to `consume`, and a message buffer. An exception from
/// `consume` is held while the plugin unwinds in its own way, and thrown afterwards.
template <class Function, class... Arguments>
void call_plugin_with_sink(const Codec& codec, const std::function<void(ByteView)>& consume, Function function,
                           Arguments... arguments) {
  struct Receiver {
    const std::function<void(ByteView)>& consume;
    std::exception_ptr failure;
  } receiver{consume, nullptr};

  const auto write = [](void* state, const std::uint8_t* data, std::uint64_t size) -> coffret_plugin_status {
    auto& self = *static_cast<Receiver*>(state);
    try {
      self.consume(ByteView{data, size});
      return COFFRET_PLUGIN_OK;
    } catch (...) {
      self.failure = std::current_exception();
      return COFFRET_PLUGIN_FAILED;
    }
  };
  const coffret_plugin_sink sink{sizeof(coffret_plugin_sink), &receiver, write};

  call_plugin(codec, [&](coffret_plugin_message* message) {
    const coffret_plugin_status status = function(arguments..., &sink, message);
    if (receiver.failure) {
      std::rethrow_exception(receiver.failure);
    }
    return status;
  });
}

/// The same, gathering the output as Bytes or as a string.
template <class Result, class Function, class... Arguments>
Result collect_output(const Codec& codec, Function function, Arguments... arguments) {
  Result result;
  const auto append = [&result](ByteView piece) { result.insert(result.end(), piece.begin(), piece.end()); };
  call_plugin_with_sink(codec, append, function, arguments...);
  return result;
}

}  // namespace coffret::codec

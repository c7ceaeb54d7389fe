#include "codec/plugin_call.hpp"

#include <coffret/error.hpp>
#include <coffret/text.hpp>

#include <fmt/core.h>

#include <cstring>

namespace coffret::codec {
namespace {

ErrorCode code_for(coffret_plugin_status status) {
  switch (status) {
    case COFFRET_PLUGIN_BAD_OPTION:
    case COFFRET_PLUGIN_OUTPUT_FULL:
      return ErrorCode::invalid_argument;
    case COFFRET_PLUGIN_CORRUPT:
    case COFFRET_PLUGIN_BAD_DICTIONARY:
      return ErrorCode::damaged;
    case COFFRET_PLUGIN_UNSUPPORTED:
      return ErrorCode::unsupported;
    case COFFRET_PLUGIN_NO_MEMORY:
      return ErrorCode::system;
    default:
      return ErrorCode::codec_failed;
  }
}

/// A message is prose rather than a name, so its backslashes stay single: it may quote an escape for the user to type.
std::string printable_cause(std::string_view cause) {
  std::string shown;
  for (std::size_t backslash = 0; (backslash = cause.find('\\')) != std::string_view::npos;) {
    shown += printable(cause.substr(0, backslash)) + '\\';
    cause.remove_prefix(backslash + 1);
  }

  return shown + printable(cause);
}

}  // namespace

void throw_plugin_failure(const Codec& codec, coffret_plugin_status status, const coffret_plugin_message& message) {
  const std::string_view cause{message.text, strnlen(message.text, sizeof message.text)};
  throw Error{code_for(status),
              fmt::format("{}: {}", codec.name(),
                          cause.empty() ? fmt::format("failed with status {}", status) : printable_cause(cause))};
}

}  // namespace coffret::codec

#include "files/plugin_library.hpp"

#include <coffret/error.hpp>

#include "os/process.hpp"

namespace coffret::cli {

coffret_plugin_entry_function entry_point_of(const Codec& codec) {
  void* const symbol = os::find_loaded_symbol(std::string{codec.origin()}, COFFRET_PLUGIN_ENTRY_SYMBOL);
  if (symbol == nullptr) {
    throw Error{ErrorCode::codec_failed, "the library is no longer loaded"};
  }
  return reinterpret_cast<coffret_plugin_entry_function>(symbol);
}

}  // namespace coffret::cli

// coffret-plugin-probe LIBRARY...: loads and unloads each library, so that the SDK learns which ones a process does
// not survive. It answers when it has started, and after each. See codec/trial_load.hpp.
#include <coffret/codec_registry.hpp>

#include "os/probe.hpp"

#include <cstdlib>
#include <exception>
#include <span>

int main(int argc, char** argv) {
  coffret::os::become_probe();
  coffret::os::answer_parent();

  for (const char* library : std::span{argv, argv + argc}.subspan(argc > 0 ? 1 : 0)) {
    try {
      coffret::load_plugin(library);
    } catch (const std::exception&) {
      // The host comes upon the same fault, and reports it.
    }
    coffret::os::answer_parent();
  }
  std::_Exit(0);
}

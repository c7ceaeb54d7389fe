// coffret-plugin-probe LIBRARY...: loads and unloads each library, so that the SDK learns which ones a process does
// not survive. It writes a byte to descriptor 3 when it has started, and one after each. See codec/trial_load.hpp.
#include <coffret/codec_registry.hpp>

#include <sys/prctl.h>
#include <unistd.h>

#include <csignal>
#include <exception>
#include <span>

namespace {

void answer() {
  constexpr int answer_descriptor = 3;
  if (write(answer_descriptor, ".", 1) != 1) {
    _exit(1);
  }
}

}  // namespace

int main(int argc, char** argv) {
  // A library that hangs does not outlive the host, and one that crashes leaves no core dump.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  prctl(PR_SET_DUMPABLE, 0);
  answer();

  for (const char* library : std::span{argv, argv + argc}.subspan(argc > 0 ? 1 : 0)) {
    try {
      coffret::load_plugin(library);
    } catch (const std::exception&) {
      // The host comes upon the same fault, and reports it.
    }
    answer();
  }
  _exit(0);
}

#include "os/probe.hpp"

#include "os/posix/conventions.hpp"

#include <sys/prctl.h>
#include <unistd.h>

#include <csignal>

namespace coffret::os {

void become_probe() {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  prctl(PR_SET_DUMPABLE, 0);
}

void answer_parent() {
  if (write(probe_answer_descriptor, ".", 1) != 1) {
    _exit(1);
  }
}

}  // namespace coffret::os

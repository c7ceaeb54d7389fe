#include "os/signals.hpp"

#include <unistd.h>

#include <csignal>

namespace coffret::cli::os {
namespace {

constexpr unsigned grace_seconds = 2;

std::atomic<bool> is_interrupted{false};
std::atomic<int> received_signal{0};

void note_interrupt(int number) {
  if (received_signal.exchange(number) == 0) {
    alarm(grace_seconds);
  }
  is_interrupted = true;
}

void end_grace(int /*number*/) {
  die_if_interrupted();
}

void handle(int number, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, nullptr);
}

}  // namespace

void defer_interrupts() {
  handle(SIGPIPE, SIG_IGN);
  handle(SIGALRM, end_grace);

  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // What the caller ignores, as nohup does, stays ignored.
    struct sigaction inherited {};
    if (sigaction(number, nullptr, &inherited) == 0 && inherited.sa_handler != SIG_IGN) {
      handle(number, note_interrupt);
    }
  }
}

const std::atomic<bool>& interrupt_flag() {
  return is_interrupted;
}

void die_if_interrupted() {
  if (const int number = received_signal; number != 0) {
    handle(number, SIG_DFL);
    raise(number);
  }
}

}  // namespace coffret::cli::os

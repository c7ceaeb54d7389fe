// A flag that Ctrl-C sets, so that a job can end in good order.
#pragma once

#include <atomic>

namespace coffret::cli::os {

/// From now on Ctrl-C, a request to end and a lost terminal set the flag, so that the job can remove what is half
/// written. If the program is still there two seconds later, waiting for input perhaps, the signal ends it after all.
/// For the same reason, a closed pipe is from now on an error, and no signal.
void defer_interrupts();

const std::atomic<bool>& interrupt_flag();

/// If one of those signals has come, dies of it, which is how a shell learns that the program was interrupted.
void die_if_interrupted();

}  // namespace coffret::cli::os

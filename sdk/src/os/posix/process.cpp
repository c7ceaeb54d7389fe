#include "os/process.hpp"

#include "os/posix/control_groups.hpp"

#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <limits>
#include <thread>

namespace coffret::os {

std::string environment(const char* name) {
  const char* value = secure_getenv(name);
  return value == nullptr ? "" : value;
}

std::filesystem::path temporary_directory() {
  const std::string directory = environment("TMPDIR");
  return directory.empty() ? "/tmp" : directory;
}

std::string host_name() {
  utsname system{};
  uname(&system);
  return system.nodename;
}

int process_id() {
  return getpid();
}

bool has_ended(int process) {
  return kill(process, 0) != 0 && errno == ESRCH;
}

unsigned usable_cores() {
  // Read once, since the parts of one job must agree on the count.
  static const unsigned quota = cpu_quota_cores().value_or(std::numeric_limits<unsigned>::max());

  cpu_set_t cores;
  const bool has_mask = sched_getaffinity(0, sizeof cores, &cores) == 0;
  return std::min<unsigned>(quota, has_mask ? CPU_COUNT(&cores) : std::thread::hardware_concurrency());
}

void name_this_thread(const char* name) {
  pthread_setname_np(pthread_self(), name);
}

std::uint64_t descriptor_limit() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  return limit.rlim_cur;
}

/// The lowest numbers are given out first, so it starts with the highest.
unsigned count_free_descriptors(unsigned enough) {
  const auto end = static_cast<int>(std::min<std::uint64_t>(descriptor_limit(), std::numeric_limits<int>::max()));

  unsigned count = 0;
  for (int number = end - 1; number >= 0 && count < enough; --number) {
    count += fcntl(number, F_GETFD) < 0 ? 1 : 0;
  }
  return count;
}

void on_fork(void (*before)(), void (*in_parent)(), void (*in_child)()) {
  pthread_atfork(before, in_parent, in_child);
}

}  // namespace coffret::os

#include "codec/trial_load.hpp"

#include <coffret/error.hpp>

#include "codec/installation.hpp"
#include "os/probe.hpp"
#include "os/trust.hpp"

#include <fmt/core.h>

#include <chrono>

namespace coffret::codec {
namespace {

constexpr std::chrono::seconds load_time_limit{5};

std::string cause_of_failure(os::Probe& probe, os::Probe::Event event) {
  if (event == os::Probe::Event::timeout) {
    return fmt::format("it does not finish loading within {} seconds", load_time_limit.count());
  }

  const std::optional<std::string> crash = probe.crash();
  return crash ? "it crashes on loading: " + *crash : "it ends the process on loading";
}

/// Empty if there is none.
std::filesystem::path trusted_probe() {
  try {
    std::filesystem::path program = installation().probe_program();
    os::check_is_trusted(program, installation().own_file);
    return program;
  } catch (const Error&) {
    return {};
  }
}

}  // namespace

std::map<std::filesystem::path, std::string> find_fatal_libraries(std::span<const std::filesystem::path> libraries) {
  std::map<std::filesystem::path, std::string> fatal;
  const std::filesystem::path program = libraries.empty() ? "" : trusted_probe();

  // Each failure takes a new process for the libraries that are left.
  while (!libraries.empty() && !program.empty()) {
    // It answers when it has started, and after each library.
    os::Probe probe{program, libraries};
    os::Probe::Event event = probe.wait(load_time_limit);
    if (event != os::Probe::Event::answer) {
      break;
    }

    for (; !libraries.empty() && event == os::Probe::Event::answer; libraries = libraries.subspan(1)) {
      event = probe.wait(load_time_limit);
      if (event != os::Probe::Event::answer) {
        fatal.emplace(libraries.front(), cause_of_failure(probe, event));
      }
    }
  }
  return fatal;
}

}  // namespace coffret::codec

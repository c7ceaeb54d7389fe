// This process: its environment, its threads, and what the system allows it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace coffret::os {

/// Empty if it is not set, and in a set-id program, which must not let its caller choose its code or its files.
std::string environment(const char* name);

/// TMPDIR, or else the system's own.
std::filesystem::path temporary_directory();

std::string host_name();
int process_id();

/// True only if no process on this host has that id.
bool has_ended(int process);

/// How many cores it may keep busy, given its affinity and any quota.
unsigned usable_cores();

/// For `top` and profilers. It has up to 15 bytes.
void name_this_thread(const char* name);

/// How many descriptors it may have open in all.
std::uint64_t descriptor_limit();

/// How many more it may open. Stops counting at `enough`.
unsigned count_free_descriptors(unsigned enough);

/// Has these called around each fork, on a system that has forks.
void on_fork(void (*before)(), void (*in_parent)(), void (*in_child)());

}  // namespace coffret::os

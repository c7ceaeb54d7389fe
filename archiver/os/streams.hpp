// The program's three standard streams. Here, as in the SDK, a descriptor is a number of the C library's.
#pragma once

#include <chrono>
#include <filesystem>
#include <string_view>

namespace coffret::cli::os {

inline constexpr int standard_input = 0;
inline constexpr int standard_output = 1;
inline constexpr int standard_error = 2;

/// A path that leads to whatever standard input is.
extern const char* const standard_input_path;

/// Comes first in the program. From then on the three are open, and a limit on the size of files gives an error.
void prepare_streams();

bool is_terminal(int descriptor);

/// A socket counts too.
bool is_pipe(int descriptor);

/// Whether it is the system's name for standard input, or a symlink to that. An ordinary name of the file that standard
/// input comes from does not count, since that is opened anew.
bool leads_to_standard_input(std::filesystem::path path, bool follows_symlinks);

/// Whether something has come within that time.
bool wait_for_standard_input(std::chrono::milliseconds limit);

/// A descriptor for the same input, which stays open if standard input is closed.
int duplicate_standard_input();

/// If nobody reads it any more, the text is lost and the program goes on.
void write_standard_error(std::string_view text);

}  // namespace coffret::cli::os

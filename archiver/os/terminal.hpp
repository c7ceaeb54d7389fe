// What the system knows of the user's terminal, and reading a secret from it.
#pragma once

#include <coffret/encryption.hpp>

#include <cstddef>
#include <memory>
#include <string>

namespace coffret::cli::os {

/// 0 unless it is a terminal that knows its width.
std::size_t terminal_columns(int descriptor);

/// Whether a terminal takes the escape sequences that redraw a line and set colours.
bool terminal_takes_escapes();

/// Whether the user's settings say that text is shown as UTF-8.
bool shows_utf8();

/// Whether a shell has put the program in the background of the terminal on standard error.
bool is_in_background();

/// How many columns this one character of UTF-8 takes, whatever the process's locale.
std::size_t character_columns(std::string_view character);

/// The terminal, without echo for as long as this lives. Standard input may be busy with an archive.
class HiddenInput {
 public:
  HiddenInput();
  HiddenInput(const HiddenInput&) = delete;
  HiddenInput& operator=(const HiddenInput&) = delete;
  ~HiddenInput();

  /// False if there is no terminal.
  bool is_open() const { return is_open_; }

  /// Gives one line, without its end. Ctrl-C has its usual effect, or else throws ErrorCode::cancelled.
  SelfWiping<std::string> ask(const std::string& prompt);

 private:
  struct Settings;

  int descriptor_;
  std::unique_ptr<Settings> before_;
  bool is_open_ = false;
};

}  // namespace coffret::cli::os

#include "files/guarded_output.hpp"

#include <coffret/text.hpp>

#include "os/streams.hpp"
#include "parsing/arguments.hpp"

#include <algorithm>
#include <bit>

namespace coffret::cli {
namespace {

/// Where a character starts whose other bytes are yet to come; else the text's size.
std::size_t end_of_whole_characters(std::string_view text) {
  for (std::size_t present = 1; present <= std::min<std::size_t>(3, text.size()); ++present) {
    const std::size_t needed = std::countl_one(static_cast<std::uint8_t>(text[text.size() - present]));
    if (needed != 1) {
      return needed > present && needed <= 4 ? text.size() - present : text.size();
    }
  }
  return text.size();
}

bool is_harmless_text(std::string_view text) {
  std::uint8_t before = 0;
  for (const char letter : text) {
    const auto byte = static_cast<std::uint8_t>(letter);
    const bool is_spacing = byte >= '\t' && byte <= '\r';
    const bool is_upper_control = before == 0xC2 && byte < 0xA0;
    if ((byte < ' ' && !is_spacing) || byte == 0x7F || is_upper_control) {
      return false;
    }
    before = byte;
  }
  return is_valid_utf8(text);
}

}  // namespace

GuardedOutput::GuardedOutput(IfBinary if_binary)
    : output_{os::standard_output}, is_terminal_{os::is_terminal(os::standard_output)}, if_binary_{if_binary} {}

void GuardedOutput::write(ByteView bytes) {
  if (!is_terminal_) {
    output_.write(bytes);
    return;
  }

  std::string text = std::move(unfinished_character_) + std::string{view_as_text(bytes)};
  const std::size_t whole_bytes = end_of_whole_characters(text);
  unfinished_character_ = text.substr(whole_bytes);
  text.resize(whole_bytes);

  if (is_binary_ || !is_harmless_text(text)) {
    reject();
  } else {
    output_.write(view_as_bytes(text));
  }
}

void GuardedOutput::finish() {
  if (!unfinished_character_.empty()) {
    reject();
  }
  output_.finish();
}

void GuardedOutput::reject() {
  is_binary_ = true;
  if (if_binary_ == IfBinary::refuse) {
    throw UsageError{
        "standard output is a terminal, and the output is binary, or not UTF-8\n"
        "  redirect it, or add \"| cat\" to see it all the same"};
  }
}

}  // namespace coffret::cli

// The input of a command that reads an archive. Its first bytes can be looked at, to tell its format before a reader is
// chosen.
#pragma once

#include "files/input_file.hpp"
#include "files/lookahead.hpp"

#include <string>

namespace coffret::cli {

/// Throws a UsageError if `path` is "-" and that is a terminal.
void refuse_terminal_as_input(const std::string& path);

/// Errors in reading do not name the file; whoever reads the archive does that.
class ArchiveOperand final : public Lookahead {
 public:
  /// "-" is standard input, which must not be a terminal.
  explicit ArchiveOperand(const std::string& path);

  int descriptor() const { return file_.descriptor(); }

  /// Whether it is all of a file or a block device, which can then be read at any offset through the descriptor.
  bool is_seekable() const { return is_seekable_; }

 private:
  std::size_t fetch(ByteSpan buffer) override { return bytes_.read(buffer); }

  InputFile file_;
  DescriptorSource bytes_;
  bool is_seekable_ = false;
};

}  // namespace coffret::cli

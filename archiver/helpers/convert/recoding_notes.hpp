// Notes for a user whose archive is about to be, or has been, compressed less well than it was.
#pragma once

#include <coffret/archive_info.hpp>

#include "console/console.hpp"
#include "parsing/arguments.hpp"

#include <string>

namespace coffret::cli {

class RecodingNotes {
 public:
  /// `input_name` is printable. The others outlive this.
  RecodingNotes(const Arguments& arguments, const ArchiveInfo& input, std::string input_name, Console& console)
      : arguments_{arguments}, input_{input}, input_name_{std::move(input_name)}, console_{console} {}

  /// Before the work, so that the user can still stop it.
  void compare_levels();

  /// For what an archive does not record, such as the level that release 1.0 wrote it at.
  void compare_sizes(std::uint64_t output_bytes, double output_recovery_percent) const;

 private:
  const Arguments& arguments_;
  const ArchiveInfo& input_;
  std::string input_name_;
  Console& console_;
  bool has_noted_level_ = false;
};

}  // namespace coffret::cli

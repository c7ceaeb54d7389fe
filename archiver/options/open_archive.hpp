// Opening the ARCHIVE operand of a reading command.
#pragma once

#include <coffret/reader.hpp>

#include "console/console.hpp"
#include "options/passphrase.hpp"
#include "parsing/arguments.hpp"

#include <string>

namespace coffret::cli {

inline constexpr Option salvage_option{"salvage", '\0', "",
                                       "find what survives of a damaged archive by scanning, without its index"};

inline constexpr Option at_option{"at", '\0', "VERSION", "read this version: a number from 1, or \"latest\""};

/// What `open_archive` throws for a tar, a zip or another format that "convert" reads.
class ForeignArchive : public Error {
 public:
  explicit ForeignArchive(const std::string& message) : Error{ErrorCode::not_an_archive, message} {}
};

/// Printable.
std::string archive_name(const Arguments& arguments);

/// 0 unless the archive is a regular file.
std::uint64_t archive_file_bytes(const Arguments& arguments);

/// The version that this option names.
std::optional<std::uint32_t> version_option(const Arguments& arguments, std::string_view option);

SelfWiping<ReaderOptions> reader_options(const Arguments& arguments, Console& console);

Reader open_archive(const Arguments& arguments, const ReaderOptions& options);
Reader open_archive(const Arguments& arguments, Console& console);

/// For an error from opening the archive in some other way: throws a ForeignArchive if that is the cause.
void explain_foreign_archive(const Error& error, const Arguments& arguments);

}  // namespace coffret::cli

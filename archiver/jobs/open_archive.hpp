// Opening the ARCHIVE operand of a reading command.
#pragma once

#include <coffret/reader.hpp>

#include "console/console.hpp"
#include "options/reading.hpp"
#include "parsing/arguments.hpp"

#include <string>

namespace coffret::cli {

/// What `open_archive` throws for a tar, a zip or another format that "convert" reads.
class ForeignArchive : public Error {
 public:
  explicit ForeignArchive(const std::string& message) : Error{ErrorCode::not_an_archive, message} {}
};

/// 0 unless the archive is a regular file.
std::uint64_t archive_file_bytes(const Arguments& arguments);

Reader open_archive(const Arguments& arguments, const ReaderOptions& options);
Reader open_archive(const Arguments& arguments, Console& console);

/// For an error from opening the archive in some other way: throws a ForeignArchive if that is the cause.
void explain_foreign_archive(const Error& error, const Arguments& arguments);

}  // namespace coffret::cli

// The conversion of an archive in another format to a Coffret archive.
#pragma once

#include <coffret/writer.hpp>

#include "foreign_reader.hpp"
#include "report.hpp"

namespace coffret::cli {

/// Adds every member, in the order that they come.
void import_members(ForeignReader& reader, Writer& writer, ConversionReport& report);

}  // namespace coffret::cli

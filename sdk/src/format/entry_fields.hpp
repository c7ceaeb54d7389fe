// The tagged fields of a piece: what only some entries have (container.md, "Tagged fields").
#pragma once

#include "format/byte_io.hpp"
#include "format/extension.hpp"
#include "format/piece.hpp"

namespace coffret::format {

void write_fields(const Piece& piece, ByteWriter& out);

void read_fields(ByteReader& in, Piece& piece, SkippedFields& skipped);

}  // namespace coffret::format

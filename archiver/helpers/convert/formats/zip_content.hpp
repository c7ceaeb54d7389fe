// From the stored bytes of a zip member to its content: decrypting, decompressing and verifying.
#pragma once

#include "formats/format_reader.hpp"
#include "formats/zip_directory.hpp"

namespace coffret::cli {

/// `stored` has `member.coded_bytes`.
Stream zip_content(Stream stored, const ZipMember& member, ForeignPassphrase& passphrase);

}  // namespace coffret::cli

// Finding an archive behind a prefix, such as the program of a self-extractor or a launcher script.
#pragma once

#include "files/foreign_format.hpp"
#include "formats/zip_directory.hpp"

#include <optional>

namespace coffret::cli {

struct EmbeddedArchive {
  InputFormat format;
  std::uint64_t offset;
  std::optional<std::uint64_t> end;  ///< RAR and lha do not state it
};

/// The first 7z, RAR, cabinet or lha in the file. If the file also has the end of a zip, it is only one that holds that
/// zip as a member.
std::optional<EmbeddedArchive> find_embedded_archive(const RandomAccessSource& file, const std::optional<ZipEnd>& zip);

}  // namespace coffret::cli

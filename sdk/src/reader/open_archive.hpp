// Opening an archive: choosing the kind of reader, and turning to parity if what opens it is damaged.
#pragma once

#include "frames/archive_input.hpp"
#include "reader/readers.hpp"

namespace coffret::reader {

/// The input and the context outlive the result.
std::unique_ptr<AnyReader> open_archive(frames::ArchiveInput& input, ReadContext& context);

/// Opens the version in the context's options, of an archive whose versions are known.
std::unique_ptr<AnyReader> open_other_version(const std::shared_ptr<const VersionList>& versions, ReadContext& context);

}  // namespace coffret::reader

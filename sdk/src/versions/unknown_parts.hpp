// What a later release has put into an archive by the means that this one may ignore (container.md, "Room to grow").
// A copy cannot keep such data, which may refer to offsets, rows or chunks that the copy changes. So it says so.
#pragma once

#include "base/reporter.hpp"
#include "catalog/indexed_archive.hpp"
#include "salvage/survivors.hpp"

namespace coffret::versions {

/// Reports one problem, under the archive's `name`, for each kind of it in the open version or an earlier one.
void report_unknown_parts(catalog::IndexedArchive& archive, const salvage::Survivors* survivors,
                          const std::string& name, const Reporter& reporter);

}  // namespace coffret::versions

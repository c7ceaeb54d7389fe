// Finding the files of earlier versions that damage has cost. A test decodes only the last version, but the user needs
// to know of those too.
#pragma once

#include "base/loss_report.hpp"
#include "catalog/indexed_archive.hpp"

namespace coffret::verify {

/// The layout of a version by its number, or an Error.
using LayoutOfVersion = std::function<catalog::Layout(std::uint32_t version)>;

/// Goes through the versions before that of `archive`. Versions share most of their segments and blocks, and each of
/// those is read once.
void find_earlier_losses(catalog::IndexedArchive& archive, const LayoutOfVersion& layout_of, LossReport& losses,
                         const Reporter& reporter);

}  // namespace coffret::verify

// Which files of an archive's earlier versions its damage costs.
#pragma once

#include "read/indexed_archive.hpp"
#include "read/loss_report.hpp"

namespace coffret::read {

/// The layout of a version by its number, or an Error.
using LayoutOfVersion = std::function<Layout(std::uint32_t version)>;

/// Goes through the versions before that of `archive`. Versions share most of their segments and blocks, and each of
/// those is read once.
void find_earlier_losses(IndexedArchive& archive, const LayoutOfVersion& layout_of, LossReport& losses,
                         const Reporter& reporter);

}  // namespace coffret::read

#include "catalog/link_store.hpp"

#include <coffret/text.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace coffret::catalog {
namespace {

/// A few hundred thousand ordinary files. Past that, a link to one that is not kept asks for the archive as a file.
constexpr std::uint64_t max_kept_bytes = 128 * format::mebibyte;

}  // namespace

bool LinkStore::keep(const format::Piece& piece) {
  const std::string& path = piece.entry.path;
  const std::uint64_t added_bytes = format::memory_bytes(piece) + path.size();
  if (piece.entry.type == EntryType::hard_link) {
    return false;
  }
  if (added_bytes > max_kept_bytes - kept_bytes_) {
    forget(path);
    return false;
  }

  Kept& kept = entries_[path];
  kept.pieces.push_back(piece);
  kept.pieces.back().entry.locator = kept.pieces.front().entry.locator;
  kept.memory_bytes += added_bytes;
  kept_bytes_ += added_bytes;
  return true;
}

void LinkStore::forget(const std::string& path) {
  if (const auto kept = entries_.find(path); kept != entries_.end()) {
    kept_bytes_ -= kept->second.memory_bytes;
    entries_.erase(kept);
  }
}

format::Piece LinkStore::target_of(const Entry& link, std::uint64_t start_bytes) const {
  const auto kept = entries_.find(link.link_target);
  if (kept == entries_.end() || kept->second.pieces.front().is_continuation()) {
    throw Error{
        ErrorCode::unsupported,
        fmt::format("it is a hard link to \"{}\", which has gone by in the stream; select that too, or give the "
                    "archive as a file",
                    printable(link.link_target))};
  }

  const std::vector<format::Piece>& pieces = kept->second.pieces;
  const format::Piece& last = pieces.back();
  if (last.is_unfinished || last.is_abandoned || last.entry.type == EntryType::directory) {
    throw dangling_link(link);
  }
  return *std::partition_point(pieces.begin(), std::prev(pieces.end()),
                               [&](const format::Piece& piece) { return piece.start_bytes < start_bytes; });
}

}  // namespace coffret::catalog

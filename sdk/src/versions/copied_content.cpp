#include "versions/copied_content.hpp"

#include <coffret/writer.hpp>

#include "write/cut_rule.hpp"

#include <algorithm>

namespace coffret::versions {
namespace {

/// About 64 MiB of memory, for 16 GiB of content. Further chunks are read and compared each time.
constexpr std::size_t max_copied_runs = std::size_t{1} << 19;

/// A longer run means that the two archives are cut by different rules.
constexpr std::size_t max_run_extents = 4;

std::uint64_t place_of(const format::Extent& extent) {
  return std::uint64_t{extent.chunk->block} << 32 | extent.chunk->offset_bytes;
}

template <class Read>
auto as_content_error(Read&& read) {
  try {
    return read();
  } catch (const Error& error) {
    throw ContentError{error};
  }
}

}  // namespace

std::optional<CopiedChunks::Run> CopiedChunks::find(Extents extents) const {
  const auto found = extents.front().chunk ? by_first_place_.find(place_of(extents.front())) : by_first_place_.end();
  if (found == by_first_place_.end()) {
    return std::nullopt;
  }

  const Row& row = found->second;
  const Run run{Extents{extents_}.subspan(row.start, row.original_count),
                Extents{extents_}.subspan(row.start + row.original_count, row.copy_count)};
  const bool is_whole =
      run.originals.size() <= extents.size() && std::ranges::equal(run.originals, extents.first(run.originals.size()));
  return is_whole ? std::optional{run} : std::nullopt;
}

void CopiedChunks::insert(const Run& run) {
  if (by_first_place_.size() == max_copied_runs ||
      std::max(run.originals.size(), run.copies.size()) > max_run_extents) {
    return;
  }

  const Row row{static_cast<std::uint32_t>(extents_.size()), static_cast<std::uint8_t>(run.originals.size()),
                static_cast<std::uint8_t>(run.copies.size())};
  if (by_first_place_.try_emplace(place_of(run.originals.front()), row).second) {
    extents_.insert(extents_.end(), run.originals.begin(), run.originals.end());
    extents_.insert(extents_.end(), run.copies.begin(), run.copies.end());
  }
}

// A small file that has changed has no chunk in common with what it was.
CopiedContent::CopiedContent(catalog::Lookup& lookup, const Entry& file, CopiedChunks* copied)
    : content_{lookup, file}, copied_{file.size > write::CutRule::max_chunk_bytes ? copied : nullptr} {}

std::optional<CopiedChunks::Run> CopiedContent::copied_run() {
  const bool is_inside_chunk = !unstored_.empty() && unstored_.back().end > content_.extent_offset();
  return copied_ == nullptr || is_inside_chunk || content_.extent() == nullptr ? std::nullopt
                                                                               : copied_->find(content_.next_extents());
}

std::size_t CopiedContent::read(ByteSpan buffer) {
  return as_content_error([&]() -> std::size_t {
    const format::Extent* extent = content_.extent();
    if (!skipped_.empty() || extent == nullptr || !extent->chunk || copied_run()) {
      return 0;
    }

    const std::uint64_t end = content_.extent_offset() + extent->size_bytes;
    if (copied_ != nullptr && (unstored_.empty() || unstored_.back().end != end)) {
      unstored_.push_back({end, *extent});
    }
    return content_.read(buffer);
  });
}

std::uint64_t CopiedContent::skip_hole() {
  return skipped_.empty() ? as_content_error([this] { return content_.skip_hole(); }) : 0;
}

std::optional<format::Extent> CopiedContent::skip_stored_chunk() {
  if (skipped_.empty()) {
    const std::optional<CopiedChunks::Run> run = as_content_error([this] { return copied_run(); });
    if (!run) {
      return std::nullopt;
    }

    skipped_.assign(run->copies.begin(), run->copies.end());
    for (std::size_t left = run->originals.size(); left > 0; --left) {
      content_.skip_extent();
    }
  }

  const format::Extent stored = skipped_.front();
  skipped_.pop_front();
  return stored;
}

void CopiedContent::note_stored(std::uint64_t offset, const format::Extent& extent) {
  if (unstored_.empty()) {
    return;
  }

  const std::uint64_t end = offset + extent.size_bytes;
  bool end_together = false;
  for (; !unstored_.empty() && unstored_.front().end <= end; unstored_.pop_front()) {
    originals_.push_back(unstored_.front().extent);
    end_together = unstored_.front().end == end;
  }
  copies_.push_back(extent);

  if (end_together) {
    copied_->insert({originals_, copies_});
    originals_.clear();
    copies_.clear();
  }
}

}  // namespace coffret::versions

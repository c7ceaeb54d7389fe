#include "extract/extraction.hpp"

#include "format/path.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::extract {
namespace {

/// The directories above `path` that are neither `before` nor above it, and so may have to be made.
std::uint64_t new_directory_count(std::string_view path, std::string_view before) {
  const auto [rest, before_rest] = std::mismatch(path.begin(), path.end(), before.begin(), before.end());
  const bool is_below = before_rest == before.end() && rest != path.end() && *rest == '/';
  return std::count(rest, path.end(), '/') - (is_below ? 1 : 0);
}

}  // namespace

Extraction::Extraction(const reader::JobContext& context, ContentDelivery::Mode mode, std::uint64_t max_output_bytes)
    : traversal_{context.traversal},
      reporter_{context.reporter},
      cursor_{context.traversal, context.filter, context.reporter, catalog::PieceCursor::Links::keep_targets},
      outcomes_{context.reporter},
      mode_{mode},
      max_output_bytes_{max_output_bytes},
      delivery_{context, outcomes_, mode} {}

void Extraction::run(const std::function<void(const format::Piece&)>& handle) {
  while (const format::Piece* piece = path_past_limit_ ? nullptr : cursor_.next_entry()) {
    const Entry& entry = piece->entry;
    const char* const rule = ", since it is absolute or has a part that is empty, \".\" or \"..\"";

    if (!format::is_safe_path(entry.path)) {
      reporter_.problem(entry.path.empty() ? "\"\"" : entry.path,
                        {ErrorCode::damaged, fmt::format("the path is refused{}", rule)});
    } else if (entry.type == EntryType::hard_link && !format::is_safe_path(entry.link_target)) {
      reporter_.problem(entry.path, {ErrorCode::damaged, fmt::format("the link's target is refused{}", rule)});
    } else if (admit_entry(entry)) {
      handle(*piece);
    }
  }

  drain();
  outcomes_.drop_anticipation();
}

format::Piece Extraction::link_target(const Entry& link) {
  link_ = link;
  return traversal_.link_target(link, 0);
}

bool Extraction::send_file(const format::Piece& first, const std::string& path,
                           std::unique_ptr<FileReceiver> receiver) {
  if (!admit_content(first)) {
    return false;
  }

  const bool is_link_target = !cursor_.is_at(first);
  delivery_.begin_file(path, std::move(receiver));
  delivery_.add(first);

  const format::Piece* piece = &first;
  while (piece != nullptr && piece->is_unfinished) {
    piece = is_link_target ? next_link_piece(piece->entry.size) : cursor_.next_piece();
    if (piece != nullptr && admit_content(*piece)) {
      delivery_.add(*piece);
    } else {
      piece = nullptr;
    }
  }

  const bool is_whole = piece != nullptr && !piece->is_abandoned;
  delivery_.end_file(is_whole);

  // A file on disk can be taken back, but not what went to a sink.
  if (piece != nullptr && piece->is_abandoned && mode_ == ContentDelivery::Mode::in_order) {
    reporter_.problem(piece->entry.path,
                      {ErrorCode::changed, "only its start could be read when the archive was made"});
  }
  return is_whole;
}

const format::Piece* Extraction::next_link_piece(std::uint64_t start_bytes) {
  return attempt(link_.path, [&] { link_piece_ = traversal_.link_target(link_, start_bytes); }) ? &link_piece_
                                                                                                : nullptr;
}

/// On disk, entries without content take room too. They have an allowance of their own, so that the limit on content
/// is exact.
bool Extraction::admit_entry(const Entry& entry) {
  constexpr std::uint64_t min_allowance_bytes = format::mebibyte;
  constexpr std::uint64_t directory_bytes = 128;

  if (mode_ == ContentDelivery::Mode::on_workers && is_limited()) {
    entry_bytes_ += format::catalog_weight_bytes(entry) + directory_bytes * new_directory_count(entry.path, last_path_);
    last_path_ = entry.path;
  }
  if (entry_bytes_ > std::max(max_output_bytes_, min_allowance_bytes)) {
    path_past_limit_ = entry.path;
  }
  return !path_past_limit_;
}

bool Extraction::admit_content(const format::Piece& piece) {
  const std::uint64_t size = piece.entry.size - piece.start_bytes;
  if (!is_limited() || size <= max_output_bytes_ - output_bytes_) {
    output_bytes_ += size;
    return true;
  }

  path_past_limit_ = piece.entry.path;
  return false;
}

ReadSummary Extraction::finish() const {
  if (path_past_limit_) {
    throw Error{ErrorCode::limit_exceeded,
                fmt::format("stopped at {}, which would take the output past its limit of {} bytes",
                            printable(*path_past_limit_), max_output_bytes_),
                {Remedy::raise_output_limit}};
  }
  return outcomes_.finish();
}

}  // namespace coffret::extract

// Extraction is what extracting to disk, extracting to a sink and testing have in common: it steps through the selected
// entries, enforces the limit on output, and sends each file to a receiver.
#pragma once

#include "catalog/piece_cursor.hpp"
#include "extract/content_delivery.hpp"
#include "extract/outcomes.hpp"

#include <functional>
#include <limits>

namespace coffret::extract {

class Extraction {
 public:
  Extraction(const reader::JobContext& context, ContentDelivery::Mode mode, std::uint64_t max_output_bytes);

  /// Calls `handle` with the first piece of each selected entry whose path is safe, and waits for all content. The
  /// piece is valid until `send_file`. It stops early, for `finish` to throw, if the output would pass its limit.
  void run(const std::function<void(const format::Piece&)>& handle);

  /// Runs a step on one entry. If that throws an Error, the entry has failed and the result is false.
  template <class Step>
  bool attempt(const std::string& path, Step&& step) {
    try {
      step();
      return true;
    } catch (const Error&) {
      outcomes_.fail(path, std::current_exception());
      return false;
    }
  }

  /// Sends a file, from its first piece on: the one given to `handle`, or the last result of `link_target`. `path`
  /// names it in reports. Returns false if its pieces do not make a whole file.
  bool send_file(const format::Piece& first, const std::string& path, std::unique_ptr<FileReceiver> receiver);

  /// Keeps the current entry for hard links to it.
  void keep_for_links() { cursor_.keep_for_links(); }

  /// The first piece of the entry that a hard link stands for.
  format::Piece link_target(const Entry& link);

  void drain() { delivery_.drain(); }
  Outcomes& outcomes() { return outcomes_; }

  ReadSummary finish() const;

 private:
  const format::Piece* next_link_piece(std::uint64_t start_bytes);
  bool is_limited() const { return max_output_bytes_ != std::numeric_limits<std::uint64_t>::max(); }
  bool admit_entry(const Entry& entry);
  bool admit_content(const format::Piece& piece);

  catalog::Traversal& traversal_;
  const Reporter& reporter_;
  catalog::PieceCursor cursor_;
  Outcomes outcomes_;
  ContentDelivery::Mode mode_;
  std::uint64_t max_output_bytes_;
  std::uint64_t output_bytes_ = 0;
  std::uint64_t entry_bytes_ = 0;
  std::string last_path_;
  std::optional<std::string> path_past_limit_;

  Entry link_;  // whose target was last asked for
  format::Piece link_piece_;

  ContentDelivery delivery_;
};

}  // namespace coffret::extract

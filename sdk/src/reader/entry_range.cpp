// Listing: the pieces of a traversal, joined into entries.
#include <coffret/reader.hpp>

#include "catalog/piece_cursor.hpp"
#include "reader/reader_state.hpp"

namespace coffret {

struct EntryRange::State {
  State(Reader::State& owner, const Selection& paths, const std::vector<std::string>& exclude)
      : reader{owner},
        job{reader.start_job(paths, exclude)},
        cursor{*job->traversal, job->filter, reader.context().reporter, catalog::PieceCursor::Links::ignore} {}

  /// An entry is given as its last piece has it, since only that one knows the size.
  const Entry* next() {
    while (const format::Piece* piece = cursor.next_entry()) {
      while (piece != nullptr && piece->is_unfinished) {
        piece = cursor.next_piece();
      }
      if (piece != nullptr && !piece->is_abandoned) {
        return &piece->entry;
      }
    }

    if (!std::exchange(has_ended, true)) {
      reader.warn_of_tail();
    }
    return nullptr;
  }

  Reader::State& reader;
  std::unique_ptr<reader::Job> job;
  catalog::PieceCursor cursor;
  bool has_ended = false;
};

EntryRange::EntryRange(std::unique_ptr<State> state) : state_{std::move(state)} {}
EntryRange::EntryRange(EntryRange&&) noexcept = default;
EntryRange& EntryRange::operator=(EntryRange&&) noexcept = default;
EntryRange::~EntryRange() = default;

const Entry* EntryRange::next() {
  return state_->reader.named([this] { return state_->next(); });
}

EntryRange Reader::entries(const Selection& paths, const std::vector<std::string>& exclude) const {
  return state_->named([&] { return EntryRange{std::make_unique<EntryRange::State>(*state_, paths, exclude)}; });
}

}  // namespace coffret

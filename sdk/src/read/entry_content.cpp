// A file of an archive as a Source, with its holes.
#include <coffret/reader.hpp>

#include "read/reader_state.hpp"

#include <algorithm>

namespace coffret {
namespace {

class EntryContent final : public Source {
 public:
  EntryContent(read::Lookup& lookup, Entry file, std::string context)
      : lookup_{lookup}, file_{std::move(file)}, context_{std::move(context)} {}

  std::size_t read(ByteSpan buffer) override {
    return with_context(context_, [&]() -> std::size_t {
      const format::Extent* extent = current_extent();
      if (extent == nullptr || !extent->chunk) {
        return 0;
      }

      if (chunk_.empty()) {
        block_ = lookup_.block(extent->chunk->block);
        chunk_ = read::chunk_bytes(*extent, block_->view());
      }

      const std::size_t count = std::min(buffer.size(), chunk_.size());
      std::copy_n(chunk_.begin(), count, buffer.begin());
      chunk_ = chunk_.subspan(count);
      next_extent_ += chunk_.empty() ? 1 : 0;
      return count;
    });
  }

  std::uint64_t skip_hole() override {
    return with_context(context_, [this] {
      std::uint64_t skipped_bytes = 0;
      for (const format::Extent* extent = current_extent(); extent && !extent->chunk; extent = current_extent()) {
        skipped_bytes += extent->size_bytes;
        next_extent_ += 1;
      }
      return skipped_bytes;
    });
  }

 private:
  /// Null at the end.
  const format::Extent* current_extent() {
    if (next_extent_ == piece_.extents.size() && piece_.entry.size < file_.size) {
      piece_ = lookup_.piece_at(file_, piece_.entry.size);
      next_extent_ = 0;
    }
    return next_extent_ < piece_.extents.size() ? &piece_.extents[next_extent_] : nullptr;
  }

  read::Lookup& lookup_;
  Entry file_;
  std::string context_;

  format::Piece piece_;
  std::size_t next_extent_ = 0;
  std::shared_ptr<const Buffer> block_;
  ByteView chunk_;  // what is left of that extent, once it is begun
};

}  // namespace

std::unique_ptr<Source> Reader::open(const Entry& entry) const {
  return state_->named([&]() -> std::unique_ptr<Source> {
    read::Lookup& lookup = state_->random_access();
    Entry file = with_context(printable(entry.path), [&] { return lookup.file_behind(entry); });
    return std::make_unique<EntryContent>(lookup, std::move(file), state_->options.name);
  });
}

}  // namespace coffret

#include "versions/version_previewer.hpp"

#include "versions/same_content.hpp"

#include <algorithm>

namespace coffret::versions {
namespace {

bool has_same_metadata(const Entry& now, Entry before) {
  before.locator = now.locator;
  before.has_hard_links = now.has_hard_links;
  return now == before;
}

}  // namespace

std::optional<Change> VersionPreviewer::add(const Entry& entry, const write::ChangeHints& hints) {
  added_.insert(entry.path);
  if (entry.type != EntryType::directory) {
    drop(entry.path);
  }

  const std::optional<Entry> earlier = earlier_.lookup().find(entry.path);
  if (!earlier) {
    return Change::added;
  }

  const bool is_same =
      has_same_metadata(entry, *earlier) && (entry.type != EntryType::file || is_content_as_before(*earlier, hints));
  return is_same ? std::nullopt : std::optional{Change::changed};
}

bool VersionPreviewer::is_content_as_before(const Entry& earlier, const write::ChangeHints& hints) {
  if (hints.trusts_stamp && earlier_.has_stamp(earlier.locator, hints.stamp)) {
    return true;
  }

  const auto is_stored_at = [this](const format::ChunkRef& place, ByteView bytes) {
    const format::Extent chunk{bytes.size(), place};
    Buffer room;
    try {
      return earlier_.lookup().blocks().lease(chunk, blocks::BlockStore::Spill::allowed).holds(chunk, bytes, room);
    } catch (const Error&) {
      // What cannot be decoded would be stored anew.
      return false;
    }
  };
  return hints.reopen && has_stored_content(*hints.reopen(), earlier, earlier_.lookup(), is_stored_at, compared_bytes_);
}

}  // namespace coffret::versions

#include "versions/earlier_catalog.hpp"

#include <algorithm>

namespace coffret::versions {
namespace {

/// The stamps of four million entries.
constexpr std::uint64_t stamp_cache_bytes = 16 * format::mebibyte;
constexpr std::uint64_t stamp_list_overhead_bytes = 256;

}  // namespace

EarlierCatalog::EarlierCatalog(catalog::IndexedArchive& archive, catalog::Lookup& lookup)
    : archive_{archive}, lookup_{lookup}, decoder_{archive.access().codecs}, stamps_{stamp_cache_bytes} {}

bool EarlierCatalog::any_around(const std::string& root, const std::function<bool(const Entry&)>& is_wanted) {
  for (std::size_t position = 0; position < segments().size(); ++position) {
    if (segments()[position].outline.may_hold_within(root)) {
      const std::shared_ptr<const format::Segment> segment = lookup_.segment_at(position);
      if (std::ranges::any_of(segment->pieces, is_wanted, &format::Piece::entry)) {
        return true;
      }
    }
  }
  return false;
}

bool EarlierCatalog::holds(const std::string& root) {
  return lookup_.find(root) ||
         any_around(root, [&root](const Entry& entry) { return format::is_within(entry.path, root); });
}

bool EarlierCatalog::any_file_below(const std::string& root, const DroppedPaths& dropped,
                                    const std::function<bool(const std::string&)>& is_wanted) {
  // A long list of deleted files must not cost a search each.
  if (const std::optional<Entry> top = lookup_.find(root); top && top->type != EntryType::directory) {
    return false;
  }

  return any_around(root, [&](const Entry& entry) {
    return entry.type != EntryType::directory && format::is_within(entry.path, root) && !dropped.contains(entry) &&
           is_wanted(entry.path);
  });
}

std::vector<std::string> EarlierCatalog::kept_mount_points(const DroppedPaths& dropped) const {
  std::vector<std::string> paths = archive_.layout().index.extension.mount_points.value_or(std::vector<std::string>{});
  std::erase_if(paths, [&](const std::string& path) {
    return (!path.empty() && !format::is_safe_path(path)) || dropped.has_tree_around(path);
  });
  return paths;
}

std::shared_ptr<const format::StampList> EarlierCatalog::stamps_at(std::size_t position) {
  return stamps_.get(position, [&] {
    format::StampList list = load_stamps(position);
    const std::uint64_t weight = stamp_list_overhead_bytes + list.stamps.size() * sizeof(format::Stamp);
    return SharedCache<format::StampList>::Loaded{std::move(list), weight};
  });
}

bool EarlierCatalog::has_stamp(std::uint64_t locator, format::Stamp stamp) {
  const catalog::Locator place = catalog::Locator::unpack(locator);
  return stamp != format::no_stamp && stamps_at(place.segment)->at(place.row) == stamp;
}

format::StampList EarlierCatalog::load_stamps(std::size_t position) {
  const format::SegmentRecord& record = segments()[position];
  const std::uint64_t offset = archive_.layout().index.extension.stamp_offset(position);

  try {
    const std::optional<frames::FoundFrame> found =
        offset != 0 ? frames::frame_at(archive_.source(), offset) : std::nullopt;
    if (found && found->is_in_place() && found->header.type == format::FrameType::stamps &&
        found->header.number == record.number) {
      auto list = decoder_.parse<format::StampList>(archive_.read(*found));
      if (list.stamps.size() == record.outline.piece_count) {
        return list;
      }
    }
  } catch (const Error&) {
    // Whatever the trouble, it costs only the reading of these files.
  }
  return {};
}

}  // namespace coffret::versions

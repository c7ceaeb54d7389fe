#include "compare/scope.hpp"

#include "frames/frame_file.hpp"

namespace coffret::compare {

void Scope::learn_from(catalog::IndexedArchive& archive) {
  for (std::size_t position = 0; position < archive.segments().size(); ++position) {
    // Listing has reported the segments that are lost.
    if (filter_.may_learn_from(archive.segments()[position].outline)) {
      frames::survives([&] { filter_.learn_from(archive.load_segment(position).segment); });
    }
  }
}

Scope::Verdict Scope::judge(const std::string& path) {
  const bool is_selected = filter_.selects(path);
  if (exclusions_.contain(path)) {
    return Verdict::outside;
  }
  if (is_selected) {
    return Verdict::inside;
  }
  return may_select_below(path) ? Verdict::on_the_way : Verdict::outside;
}

/// In path order, all that is below a directory lies between these two paths.
bool Scope::may_select_below(const std::string& path) const {
  format::Segment bounds;
  bounds.pieces = {{.entry = {.path = path}}, {.entry = {.path = path + '\1'}}};
  return filter_.may_select_from(format::SegmentOutline::of(bounds));
}

}  // namespace coffret::compare

#include "catalog/traversal.hpp"

#include <coffret/text.hpp>

#include <fmt/core.h>

namespace coffret::catalog {

std::string describe_entries(const format::SegmentOutline& outline) {
  if (outline.piece_count == 1) {
    return fmt::format("the entry \"{}\"", printable(outline.lowest_path));
  }
  return fmt::format("{} entries from \"{}\" to \"{}\"", outline.piece_count, printable(outline.lowest_path),
                     printable(outline.highest_path));
}

Error lost_segment(const format::SegmentRecord& record) {
  return {ErrorCode::damaged,
          fmt::format("catalog segment {} is lost, and with it {}", record.number, describe_entries(record.outline))};
}

Error link_to_lost_file(const std::string& target) {
  return {ErrorCode::damaged, fmt::format("it is a hard link to \"{}\", which is lost", printable(target))};
}

Error dangling_link(const Entry& link) {
  return {ErrorCode::damaged,
          fmt::format("it is a hard link to \"{}\", which is no earlier file", printable(link.link_target))};
}

}  // namespace coffret::catalog

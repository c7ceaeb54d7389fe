#include "compare/content.hpp"

#include <algorithm>

namespace coffret::compare {
namespace {

/// The two files are cut into runs at different offsets, so a run may be taken in several steps.
class RunCursor {
 public:
  explicit RunCursor(Content& content) : content_{content} {}

  /// What is left of the current run, or else all of the next; 0 at the end.
  std::uint64_t available_bytes() {
    if (used_bytes_ == run_.size_bytes) {
      run_ = content_.next_run();
      used_bytes_ = 0;
    }
    return run_.size_bytes - used_bytes_;
  }

  bool is_hole() const { return run_.is_hole; }
  ByteView peek(std::uint64_t count) { return content_.bytes().subspan(used_bytes_, count); }
  void skip(std::uint64_t count) { used_bytes_ += count; }

  bool is_at_place_of(const RunCursor& other) const {
    const auto& place = run_.place;
    const auto& other_place = other.run_.place;
    return place && other_place && place->block == other_place->block &&
           place->offset_bytes + used_bytes_ == other_place->offset_bytes + other.used_bytes_;
  }

 private:
  Content& content_;
  Content::Run run_;
  std::uint64_t used_bytes_ = 0;
};

bool is_all_zeros(ByteView bytes) {
  return bytes.front() == 0 && std::equal(bytes.begin() + 1, bytes.end(), bytes.begin());
}

bool have_same_bytes(RunCursor& left, RunCursor& right, std::uint64_t count) {
  if (left.is_hole() || right.is_hole()) {
    return left.is_hole() == right.is_hole() || is_all_zeros((left.is_hole() ? right : left).peek(count));
  }

  const ByteView bytes = left.peek(count);
  return std::equal(bytes.begin(), bytes.end(), right.peek(count).begin());
}

}  // namespace

bool is_same_content(Content& left, Content& right, bool is_one_archive,
                     const std::function<void(std::uint64_t)>& on_equal) {
  RunCursor on_left{left};
  RunCursor on_right{right};

  while (true) {
    const std::uint64_t left_bytes = on_left.available_bytes();
    const std::uint64_t right_bytes = on_right.available_bytes();
    const std::uint64_t count = std::min(left_bytes, right_bytes);
    if (count == 0) {
      return left_bytes == right_bytes;
    }

    const bool is_shared = is_one_archive && on_left.is_at_place_of(on_right);
    if (!is_shared && !have_same_bytes(on_left, on_right, count)) {
      return false;
    }
    on_left.skip(count);
    on_right.skip(count);
    on_equal(count);
  }
}

}  // namespace coffret::compare

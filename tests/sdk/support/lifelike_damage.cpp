#include "sdk/support/lifelike_damage.hpp"

#include "sdk/support/specimen.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace coffret::test {
namespace {

/// One time in three, the next frame header within `reach_bytes` in place of `position`.
std::size_t perhaps_at_header(const Bytes& bytes, std::size_t position, std::size_t reach_bytes,
                              std::mt19937_64& random) {
  const auto next = format::FrameHeader::search(ByteView{bytes}.subspan(position));
  return random() % 3 == 0 && next && *next <= reach_bytes ? position + *next : position;
}

}  // namespace

void Damage::suffer(Mishap mishap, std::size_t max_bytes, std::mt19937_64& random) {
  if (bytes.size() < 2) {
    return;
  }

  // Short ranges are as likely as long ones.
  max_bytes = std::min(max_bytes, bytes.size() - 1);
  const std::size_t wanted_bytes =
      1 + random() % std::max<std::size_t>(1, max_bytes >> random() % std::bit_width(max_bytes));

  std::size_t start = perhaps_at_header(bytes, random() % bytes.size(), bytes.size(), random);
  start = mishap == Mishap::lost_head ? 0 : mishap == Mishap::lost_tail ? bytes.size() - wanted_bytes : start;
  std::size_t end = std::min(start + wanted_bytes, bytes.size());
  end = perhaps_at_header(bytes, end, max_bytes - (end - start), random);

  const std::string range = string_of(ByteView{bytes}.subspan(start, end - start));
  const std::size_t destination = random() % (bytes.size() - range.size() + 1);
  mishap_count += 1;
  touched_bytes += range.size();
  story += fmt::format("mishap {} at {} to {} of {} (to {}); ", static_cast<int>(mishap), start, end, bytes.size(),
                       destination);

  switch (mishap) {
    case Mishap::zeroed:
      bytes = zeroed(bytes, start, end);
      break;
    case Mishap::inserted:
      bytes = spliced(bytes, start, start, noise(range.size(), random()));
      break;
    case Mishap::repeated:
      bytes = spliced(bytes, end, end, range);
      break;
    case Mishap::moved:
      bytes = spliced(spliced(bytes, start, end), destination, destination, range);
      break;
    case Mishap::deleted:
    case Mishap::lost_head:
    case Mishap::lost_tail:
      bytes = spliced(bytes, start, end);
      break;
  }
}

}  // namespace coffret::test

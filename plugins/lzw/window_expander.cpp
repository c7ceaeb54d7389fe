#include "lzw/window_expander.hpp"

#include "lzw/wide_copy.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <utility>

namespace coffret::lzw {
namespace {

/// A phrase starts below this. It is shorter than the table, as each code adds at most a byte to the longest.
constexpr std::size_t window_bytes = std::size_t{4} << 20;
constexpr std::size_t overrun_bytes = (std::size_t{1} << max_code_bits) + wide_copy_bytes;

/// Output is passed on while it is still in the cache.
constexpr std::size_t flush_bytes = std::size_t{128} << 10;

}  // namespace

WindowExpander::WindowExpander(std::uint32_t literal_codes, CodeRange range)
    : first_new_{range.first_new},
      spare_code_{std::size_t{1} << range.max_bits},
      newest_code_{first_new_ - 1},
      places_(spare_code_ + 1),
      phrases_(spare_code_ + 1),
      window_{std::make_unique_for_overwrite<std::uint8_t[]>(window_bytes + overrun_bytes)} {
  std::iota(&window_[0], &window_[byte_codes], 0);
  for (std::uint32_t code = 0; code < literal_codes; ++code) {
    places_[code] = {code, 1};
  }
}

std::size_t WindowExpander::expand(std::span<const Code> codes, const plugin::Sink& sink) {
  std::size_t done = 0;

  while (done < codes.size() && places_[codes[done]].length > 0) {
    if (end_offset_ >= window_bytes) {
      rewind(sink);
    } else if (end_offset_ >= flushed_offset_ + flush_bytes) {
      flush(sink);
    }
    done += expand_until(std::min(window_bytes, flushed_offset_ + flush_bytes), codes.subspan(done));
  }

  return done;
}

void WindowExpander::restart(const plugin::Sink& sink) {
  for (; newest_code_ >= first_new_; --newest_code_) {
    places_[newest_code_] = {};
  }

  // No phrase is lost now, and the start of the window is likelier to be in the cache.
  if (end_offset_ >= flush_bytes) {
    rewind(sink);
  }
}

void WindowExpander::flush(const plugin::Sink& sink) {
  const std::size_t start = std::exchange(flushed_offset_, end_offset_);
  sink.write(plugin::Input{&window_[start], end_offset_ - start});
}

std::size_t WindowExpander::expand_until(std::size_t stop_offset, std::span<const Code> codes) {
  // Local copies, which the compiler need not read again after each store of bytes.
  std::uint8_t* const window = window_.get();
  Place* const places = places_.data();
  Phrase* const phrases = phrases_.data();
  const std::size_t spare_code = spare_code_;
  std::size_t newest_code = newest_code_;
  std::size_t offset = end_offset_;

  std::size_t done = 0;
  for (; done < codes.size() && offset < stop_offset; ++done) {
    const Code code = codes[done];
    const Place place = places[code];

    if (place.start != nowhere) [[likely]] {
      // The newest phrase ends with the first byte that it writes, so that one goes ahead.
      window[offset] = window[place.start];
      copy_phrase(window + place.start, place.length, window + offset);
    } else if (place.length > 0) {
      spell_out(code, offset, code == newest_code);
    } else {
      break;
    }

    phrases[newest_code].last_byte = window[offset];
    newest_code = std::min(newest_code + 1, spare_code);
    phrases[newest_code].prefix = code;
    places[newest_code] = {static_cast<std::uint32_t>(offset), place.length + 1};
    offset += place.length;
  }

  newest_code_ = newest_code;
  end_offset_ = offset;
  return done;
}

/// Works backwards, as far as a prefix that is in the window; a single byte always is.
void WindowExpander::spell_out(std::size_t code, std::size_t offset, bool is_newest) {
  std::uint8_t* const target = &window_[offset];

  std::size_t prefix = code;
  for (; places_[prefix].start == nowhere; prefix = phrases_[prefix].prefix) {
    target[places_[prefix].length - 1] = phrases_[prefix].last_byte;
  }
  std::memcpy(target, &window_[places_[prefix].start], places_[prefix].length);

  if (is_newest) {
    target[places_[code].length - 1] = target[0];
  }
  places_[code].start = static_cast<std::uint32_t>(offset);
}

void WindowExpander::rewind(const plugin::Sink& sink) {
  flush(sink);
  flushed_offset_ = byte_codes;
  end_offset_ = byte_codes;

  for (std::size_t code = first_new_; code <= newest_code_; ++code) {
    places_[code].start = nowhere;
  }
}

}  // namespace coffret::lzw

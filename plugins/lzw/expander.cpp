#include "lzw/expander.hpp"

#include "lzw/wide_copy.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <string>

namespace coffret::lzw {

Expander::Expander(const Presets& presets)
    : presets_{presets}, range_{presets.count(), 0}, starts_(presets.starts().begin(), presets.starts().end()) {}

void Expander::restart(unsigned max_bits, plugin::Output output) {
  range_.max_bits = max_bits;
  output_ = output;
  written_bytes_ = 0;
  next_start_ = range_.first_new;

  // One entry ends the last phrase, and one takes the starts that a full table has no use for.
  starts_.resize(std::max<std::size_t>(starts_.size(), range_.limit() + 2));
}

void Expander::expand(std::span<const Code> codes) {
  std::size_t done = expand_while_simple(codes);

  while (done < codes.size()) {
    expand_one(codes[done++]);
    done += expand_while_simple(codes.subspan(done));
  }
}

/// Stops at the first code that needs more care, and returns the number of codes before it.
std::size_t Expander::expand_while_simple(std::span<const Code> codes) {
  // Local copies, which the compiler need not read again after each store of bytes.
  std::uint32_t* const starts = starts_.data();
  const std::size_t first_new = range_.first_new;
  const std::size_t spare_start = range_.limit() + 1;
  const std::size_t preset_bytes = starts[first_new];
  const std::size_t end = preset_bytes + output_.size();
  std::size_t offset = preset_bytes + written_bytes_;
  std::size_t next_start = next_start_;

  // What to add to an offset for its address. A look-up, as a branch between the two would often be mispredicted.
  const std::uintptr_t output_base = reinterpret_cast<std::uintptr_t>(output_.data()) - preset_bytes;
  const std::array bases{reinterpret_cast<std::uintptr_t>(presets_.text()), output_base};

  std::size_t done = 0;
  for (; done < codes.size(); ++done) {
    const std::size_t code = codes[done];
    if (code + 1 >= next_start) [[unlikely]] {
      break;
    }

    const std::size_t is_learnt = code >= first_new;
    const std::size_t length = starts[code + 1] - starts[code] + is_learnt;
    if (offset + length + wide_copy_bytes > end) [[unlikely]] {
      break;
    }

    // The phrase ends at or before `offset`, and the copies pass its end by less than their width.
    const auto* source = reinterpret_cast<const std::uint8_t*>(bases[is_learnt] + starts[code]);
    auto* target = reinterpret_cast<std::uint8_t*>(output_base + offset);
    copy_phrase(source, length, target);

    starts[next_start] = static_cast<std::uint32_t>(offset);
    next_start = std::min(next_start + 1, spare_start);
    offset += length;
  }

  written_bytes_ = offset - preset_bytes;
  next_start_ = next_start;
  return done;
}

void Expander::expand_one(Code code) {
  if (code >= next_start_) {
    plugin::fail_corrupt("code " + std::to_string(code) + " is used before it is defined");
  }

  // The sum fits 32 bits: a block has at most 2^30 bytes, and the presets fewer than 2^24.
  const std::size_t preset_bytes = starts_[range_.first_new];
  starts_[next_start_] = static_cast<std::uint32_t>(preset_bytes + written_bytes_);
  next_start_ = std::min<std::size_t>(next_start_ + 1, range_.limit() + 1);

  const bool is_learnt = code >= range_.first_new;
  const std::size_t length = starts_[code + 1] - starts_[code] + (is_learnt ? 1 : 0);
  if (length > output_.size() - written_bytes_) {
    plugin::fail_corrupt("the codes give more bytes than the block has");
  }

  // The last byte goes after the others: for the code that is just being defined, it is the first that they write.
  const std::uint8_t* source = is_learnt ? &output_[starts_[code] - preset_bytes] : presets_.text() + starts_[code];
  std::uint8_t* target = &output_[written_bytes_];
  std::memcpy(target, source, length - 1);
  target[length - 1] = source[length - 1];
  written_bytes_ += length;
}

}  // namespace coffret::lzw

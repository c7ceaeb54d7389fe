#include "lzw/presets.hpp"

#include "lzw/wide_copy.hpp"

#include <algorithm>
#include <numeric>

namespace coffret::lzw {

Presets::Presets() : text_(byte_codes + wide_copy_bytes), starts_(byte_codes + 1) {
  std::iota(text_.begin(), text_.begin() + byte_codes, 0);
  std::iota(starts_.begin(), starts_.end(), 0);
}

void Presets::append(Phrase phrase) {
  const std::size_t start = starts_.back();
  const std::size_t end = start + spelling(phrase.prefix).size() + 1;
  text_.resize(end + wide_copy_bytes);

  const plugin::Input prefix = spelling(phrase.prefix);
  std::copy(prefix.begin(), prefix.end(), &text_[start]);
  text_[end - 1] = phrase.last_byte;
  starts_.push_back(static_cast<std::uint32_t>(end));
}

plugin::Input Presets::spelling(Code code) const {
  return {&text_[starts_[code]], starts_[code + 1] - starts_[code]};
}

}  // namespace coffret::lzw

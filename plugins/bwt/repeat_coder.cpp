#include "bwt/repeat_coder.hpp"

#include <cstring>

#include "bwt/number_model.hpp"

namespace coffret::bwt {
namespace {

class RepeatModel {
 public:
  /// What a decoder gets back is unchecked. The start cannot overflow if the repeat before lay within the block.
  template <class Coder>
  Repeat code(Coder& coder, const Repeat& repeat) {
    const std::uint32_t literal_bytes = gaps_.code(coder, repeat.start - last_.end() + 1) - 1;
    const std::uint32_t extra_bytes = lengths_.code(coder, repeat.length_bytes - min_repeat_bytes + 1) - 1;
    const std::uint32_t distance_code =
        distances_.code(coder, repeat.distance_bytes == last_.distance_bytes ? 1 : repeat.distance_bytes + 1);

    last_ = {.start = last_.end() + literal_bytes,
             .length_bytes = min_repeat_bytes + extra_bytes,
             .distance_bytes = distance_code == 1 ? last_.distance_bytes : distance_code - 1};
    return last_;
  }

 private:
  Repeat last_{.distance_bytes = 1};
  NumberModel gaps_;
  NumberModel lengths_;
  NumberModel distances_;
};

/// Where the repeat overlaps its source, each copy doubles what the next may take.
void copy_repeat(const Repeat& repeat, plugin::Output block) {
  const std::size_t source = repeat.start - repeat.distance_bytes;

  for (std::size_t position = repeat.start; position < repeat.end();) {
    const std::size_t size_bytes = std::min(position - source, repeat.end() - position);
    std::memcpy(&block[position], &block[source], size_bytes);
    position += size_bytes;
  }
}

}  // namespace

std::optional<std::size_t> encode_repeats(std::span<const Repeat> repeats, plugin::Output output) {
  if (repeats.empty()) {
    return 0;
  }

  RangeEncoder encoder{output};
  RepeatModel model;
  for (const Repeat& repeat : repeats) {
    model.code(encoder, repeat);
  }
  return encoder.finish();
}

plugin::Input expand_repeats(plugin::Input input, std::size_t repeated_bytes, plugin::Output block) {
  if (repeated_bytes == 0) {
    return input;
  }

  RangeDecoder decoder{input};
  RepeatModel model;

  // The next literal always lies `repeated_bytes` after its place, so the last ones need no moving.
  for (std::size_t position = 0; repeated_bytes > 0;) {
    const Repeat repeat = model.code(decoder, {});
    if (repeat.length_bytes > repeated_bytes || repeat.start > block.size() - repeated_bytes) {
      plugin::fail_corrupt("a repeat does not fit the block");
    }
    if (repeat.distance_bytes > repeat.start) {
      plugin::fail_corrupt("a repeat copies from before the block");
    }

    std::memmove(&block[position], block.data() + position + repeated_bytes, repeat.start - position);
    copy_repeat(repeat, block);
    position = repeat.end();
    repeated_bytes -= repeat.length_bytes;
  }
  return decoder.finish();
}

}  // namespace coffret::bwt

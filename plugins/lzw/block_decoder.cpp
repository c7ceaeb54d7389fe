#include "lzw/block_decoder.hpp"

#include "lzw/code_packing.hpp"

#include <algorithm>
#include <array>
#include <string>

namespace coffret::lzw {
namespace {

constexpr std::size_t batch_codes = 768;

std::size_t decode_stored(plugin::Input payload, plugin::Output output) {
  if (payload.size() > output.size()) {
    plugin::fail_corrupt("a stored segment has more bytes than the block");
  }

  std::copy(payload.begin(), payload.end(), output.begin());
  return payload.size();
}

std::size_t decode_codes(Expander& expander, unsigned max_bits, plugin::Input payload, plugin::Output output) {
  expander.restart(max_bits, output);
  CodeReader reader{expander.range(), payload};
  std::array<Code, batch_codes> buffer;

  for (auto codes = reader.read(buffer); !codes.empty(); codes = reader.read(buffer)) {
    expander.expand(codes);
  }

  return expander.written_bytes();
}

}  // namespace

BlockDecoder::BlockDecoder(const Dictionary* dictionary) {
  if (dictionary != nullptr) {
    primed_.emplace(dictionary->presets());
  }
}

void BlockDecoder::decode(plugin::Input input, plugin::Output output) {
  while (!input.empty()) {
    const SegmentHeader header = SegmentHeader::read(input);
    const plugin::Input payload = input.subspan(header.size_bytes(), header.payload_bytes);
    const std::size_t decoded_bytes = header.kind == SegmentKind::stored
                                          ? decode_stored(payload, output)
                                          : decode_codes(expander_for(header), header.max_bits, payload, output);

    input = input.subspan(header.size_bytes() + header.payload_bytes);
    output = output.subspan(decoded_bytes);
  }

  if (!output.empty()) {
    plugin::fail_corrupt("the segments give fewer bytes than the block has");
  }
}

Expander& BlockDecoder::expander_for(const SegmentHeader& header) {
  if (header.kind == SegmentKind::plain) {
    return plain_;
  }

  if (!primed_) {
    plugin::fail_corrupt("the block needs a dictionary");
  }
  if (primed_->range().first_new >= std::uint32_t{1} << header.max_bits) {
    plugin::fail_corrupt("the dictionary is too large for codes of " + std::to_string(header.max_bits) + " bits");
  }

  return *primed_;
}

}  // namespace coffret::lzw

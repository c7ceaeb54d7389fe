#include "format/recipe.hpp"

namespace coffret::format {

void Recipe::write(ByteWriter& out) const {
  out.varint(steps.size());
  for (const CodingStep& step : steps) {
    out.varint(step.codec_id);
    out.varint(step.revision);
    out.varint(step.dictionary);
    if (&step != &steps.back()) {
      out.varint(step.output_bytes);
    }
  }

  out.fixed(decoded_checksum);
}

Recipe Recipe::read(ByteReader& in, std::uint64_t max_output_bytes) {
  Recipe recipe;
  recipe.steps.resize(in.limited(max_chain_steps, "the length of a codec chain"));

  for (CodingStep& step : recipe.steps) {
    step.codec_id = in.varint();
    step.revision = in.varint32();
    step.dictionary = in.varint32();
    if (step.codec_id == 0 || step.revision == 0) {
      fail_damaged("a codec's id or revision is 0");
    }
    if (&step != &recipe.steps.back()) {
      step.output_bytes = in.limited(max_output_bytes, "the size between two codecs");
    }
  }

  recipe.decoded_checksum = in.fixed<std::uint64_t>();
  return recipe;
}

}  // namespace coffret::format

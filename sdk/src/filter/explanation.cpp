#include "filter/explanation.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace coffret::filter {

void Explanation::observe(ByteView plain) {
  if (deliver_) {
    const ByteView kept = plain.first(std::min(plain.size(), block_bytes - start_.size()));
    start_.insert(start_.end(), kept.begin(), kept.end());
    total_bytes_ += plain.size();
  }
}

void Explanation::deliver(const std::vector<codec::PlannedCodec>& chain) const {
  if (!deliver_) {
    return;
  }

  if (total_bytes_ > start_.size()) {
    deliver_(fmt::format("This is about the first {} bytes of {}.\n", start_.size(), total_bytes_));
  }
  if (chain.empty()) {
    deliver_("The data is stored as it is.\n");
  }

  Bytes input = start_;
  for (const codec::PlannedCodec& step : chain) {
    const std::string text = explain(step.codec, input, step.options);
    deliver_(fmt::format("{}, on {} bytes:\n{}", step.codec.name(), input.size(),
                         text.empty() ? "This codec does not explain itself.\n" : text));

    if (&step != &chain.back()) {
      input = Coder{step.codec, step.options}.encode(input);
    }
  }
}

}  // namespace coffret::filter

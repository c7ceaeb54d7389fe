// Classifier tells the kind of a piece of content. It asks the codecs of a plan how well a sample suits them.
#pragma once

#include "codec/coding_plan.hpp"

#include <vector>

namespace coffret::codec {

/// Safe on any thread. The answer depends on the bytes alone.
class Classifier {
 public:
  explicit Classifier(const CodingPlan& plan);

  KindNumber kind_of(ByteView content) const;

 private:
  struct Rater {
    KindNumber kind;
    Coder coder;
  };

  KindNumber kind_of_sample(ByteView sample) const;

  std::vector<Rater> raters_;
  bool knows_compressed_;
};

}  // namespace coffret::codec

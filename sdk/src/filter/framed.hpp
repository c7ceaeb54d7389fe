// The framed and checksummed stream, which works with any codec (stream.md).
#pragma once

#include <coffret/filter.hpp>

#include "codec/coding_plan.hpp"
#include "filter/explanation.hpp"

namespace coffret::filter {

/// Both return the codecs that are worth explaining.
std::vector<codec::PlannedCodec> encode_framed(Source& input, Sink& output, const codec::CodingPlan& plan,
                                               Explanation& explanation);

/// `named` is the chain that the caller expects, if any. Streams that follow each other are all decoded.
std::vector<codec::PlannedCodec> decode_framed(Source& input, Sink& output,
                                               const std::vector<codec::PlannedCodec>& named,
                                               const FilterOptions& options, Explanation& explanation);

}  // namespace coffret::filter
